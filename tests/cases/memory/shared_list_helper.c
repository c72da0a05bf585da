// Two lists that share a helper stay apart.
#include "case.h"
struct list { struct list *next; };
struct item { struct list l; int v; } a, b;
struct list work, audit;
static void push(struct list *h, struct list *n) { n->next = h->next; h->next = n; }
int main(void) {
  a.v = 1; // keep
  b.v = 2; // drop
  push(&work, &a.l); // keep
  push(&audit, &b.l); // drop
  observe(((struct item *)work.next)->v); // keep
}
