// Atomic operations race with plain accesses, and their other operands are plain.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
int builtin, legacy, mixed, word, expected, copy;
atomic_flag flag;
static void *work(void *unused) {
  __atomic_store_n(&builtin, 1, __ATOMIC_RELAXED); // @safe
  __sync_fetch_and_add(&legacy, 1); // @safe
  atomic_flag_test_and_set(&flag); // @safe
  __atomic_fetch_add(&mixed, 1, __ATOMIC_SEQ_CST); // @race
  int seen = mixed; // @race
  __atomic_compare_exchange_n(&word, &expected, 1, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST); // @race
  __atomic_load(&word, &copy, __ATOMIC_SEQ_CST); // @race
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  work(0);
  pthread_join(t, 0);
}
