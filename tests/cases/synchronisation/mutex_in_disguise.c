// Behind `void *`, a function with no body may still release the mutex.
// check: slice --call observe => has @set @call
#include "case.h"
pthread_mutex_t m;
void *context = &m;
int busy;
void yield(void *context);
static void *work(void *unused) {
  pthread_mutex_lock(&m);
  busy = 1; // @set
  yield(context); // @call
  busy = 0;
  pthread_mutex_unlock(&m);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  pthread_mutex_lock(&m);
  observe(busy);
  pthread_mutex_unlock(&m);
}
