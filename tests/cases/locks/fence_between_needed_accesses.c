// A fence stays only if its thread does something needed on both sides of it.
// check: reduce --call observe => has @between; lacks @first @last
#include "case.h"
int ready, value, noise;
static void *work(void *unused) {
  noise = 1;
  atomic_thread_fence(memory_order_seq_cst); // @first
  value = 1;
  atomic_thread_fence(memory_order_release); // @between
  ready = 1;
  atomic_thread_fence(memory_order_seq_cst); // @last
  noise = 2;
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  if (ready) observe(value);
}
