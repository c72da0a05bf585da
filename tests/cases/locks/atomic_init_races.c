// atomic_init is no atomic operation.
// check: slice --races --distance 0 => has @init
#include "case.h"
atomic_int hits;
static void *work(void *unused) { hits++; return 0; }
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  atomic_init(&hits, 0); // @init
}
