// An empty section between two needed loads stays: a reader that has seen `ready` must wait there for `value`.
// check: reduce --call observe => has @wait
#include "case.h"
pthread_mutex_t m;
int ready, value;
static void *work(void *unused) {
  int seen = ready;
  pthread_mutex_lock(&m); // @wait
  pthread_mutex_unlock(&m); // @wait
  observe(seen * 2 + value);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  pthread_mutex_lock(&m);
  ready = 1;
  value = 1;
  pthread_mutex_unlock(&m);
  pthread_join(t, 0);
}
