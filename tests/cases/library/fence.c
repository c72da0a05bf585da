// check: slice --call observe => has @fence
#include "case.h"
atomic_int flag;
int data;
void *producer(void *unused) {
  data = 1;
  atomic_thread_fence(memory_order_release); // @fence
  atomic_store_explicit(&flag, 1, memory_order_relaxed);
  return NULL;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, producer, NULL);
  if (atomic_load(&flag)) observe(data);
}
