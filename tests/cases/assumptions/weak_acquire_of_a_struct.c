// An acquire load of an atomic struct orders the read of data.
// check: slice --call observe --weak-memory => has @a
// check: slice --call observe => has @a; unless sequential
#include "case.h"
struct B {
  void *p;
  long n;
};
_Atomic struct B top;
int data;
atomic_int f;
void *w(void *a) {
  data = 1;
  struct B b = {0, 1};
  atomic_store(&top, b);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, w, 0);
  while (!atomic_load_explicit(&top, memory_order_relaxed).n);
  (void)atomic_load_explicit(&top, memory_order_acquire);  // @a
  observe(data);
}
