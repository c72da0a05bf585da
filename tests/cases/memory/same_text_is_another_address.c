// A store hides nothing if the address changes before the load, or if a path or a call comes between.
// check: slice --entry moved --call observe => has @moved
// check: slice --entry relinked --call observe => has @relinked
// check: slice --entry relinked_by_call --call observe => has @by_call
// check: slice --entry skipped --call observe => has @skipped
// check: slice --entry called --call observe => has @callee
// check: slice --entry carried --call observe => has @carried
// check: slice --entry raced --call observe => has @raced
#include "case.h"
struct node { struct node *next; int value; } a, b, *cursor;
struct node *pick(void) { return input() ? &a : &b; }
void moved(void) {
  struct node *p = pick();
  b.value = 1; // @moved
  p->value = 2;
  p = pick();
  observe(p->value);
}
void relinked(void) {
  struct node *p = pick(), *q = pick();
  a.next = b.next = &a;
  b.value = 1; // @relinked
  p->next->value = 2;
  q->next = &b;
  observe(p->next->value);
}
int advance(void) { cursor = &b; return 2; }
void relinked_by_call(void) {
  cursor = &a;
  b.value = 1; // @by_call
  cursor->value = 2;
  advance();
  observe(cursor->value);
}
void skipped(void) {
  struct node *p = pick();
  p->value = 1; // @skipped
  if (input()) p->value = 2;
  observe(p->value);
}
void bump(void) {
  b.value = 3; // @callee
}
void called(void) {
  struct node *p = pick();
  p->value = 2;
  bump();
  observe(p->value);
}
void carried(void) {
  struct node *p = pick(), *q = pick();
  p->value = 0;
  for (int i = 0; i < 2; i++) {
    if (i == 0)
      q->value = 1; // @carried
    if (i == 1) observe(p->value);
  }
}
void *mover(void *unused) { cursor = &b; return 0; }
void raced(void) {
  pthread_t thread;
  cursor = &a;
  b.value = 1; // @raced
  pthread_create(&thread, 0, mover, 0);
  cursor->value = 2;
  observe(cursor->value);
}
