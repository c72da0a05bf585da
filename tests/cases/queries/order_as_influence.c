// A join, a fence and an unlock carry no value, but decide what the target can see.
// check: why --from @unlock --to @see => possible
// check: why --from @fence --to @see => possible
// check: chop --from @join --to @inside => has @join @inside
// check: slice --at @unlock --forward => has @see; lacks @apart
#include "case.h"
pthread_mutex_t m;
int x;
static void *work(void *unused) {
  pthread_mutex_lock(&m);
  x++;
  atomic_thread_fence(memory_order_seq_cst); // @fence
  observe(1); // @inside
  pthread_mutex_unlock(&m); // @unlock
  return 0;
}
int main(void) {
  pthread_t t;
  observe(0); // @apart
  pthread_create(&t, 0, work, 0);
  pthread_mutex_lock(&m);
  observe(x); // @see
  pthread_mutex_unlock(&m);
  pthread_join(t, 0); // @join
}
