// A store hides earlier ones from a load of the same address, though the pointer may lead to many blocks.
// check: slice --at @see --precision reach => has @new @other; lacks @old
// check: slice --at @deep --precision reach => has @inner; lacks @stale
#include "case.h"
struct node { struct node *next; int value; };
struct node *make(void) { return calloc(1, sizeof(struct node)); }
int main(void) {
  struct node *all[2];
  for (int i = 0; i < 2; i++) all[i] = make();
  struct node *p = all[input() & 1], *q = all[input() & 1];
  p->next = q;
  p->value = 1; // @old
  p->value = 2; // @new
  if (input())
    q->value = 3; // @other
  observe(p->value); // @see
  q->value = 4; // @stale
  p->next->value = 5; // @inner
  observe(p->next->value); // @deep
}
