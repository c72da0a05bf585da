// The order of an atomic operation stays when it is an argument: 0 would mean relaxed.
// check: slice --call observe --weak-memory => has @a
// check: slice --call observe => has @a; unless sequential
#include "case.h"
int data;
atomic_int f;
static void st(atomic_int *p, int v, memory_order o) {
  atomic_store_explicit(p, v, o);
}
void *w(void *a) {
  data = 1;
  memory_order o = memory_order_relaxed;
  o = memory_order_release;  // @a
  st(&f, 1, o);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, w, 0);
  while (!f);
  observe(data);
}
