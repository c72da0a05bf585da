// Locking a plain, initialised mutex does not fail.
#include "case.h"
pthread_mutex_t log_lock;
int x, lines;
static void *work(void *unused) {
  if (pthread_mutex_lock(&log_lock)) abort(); // drop
  lines++; // drop
  if (pthread_mutex_unlock(&log_lock)) abort(); // drop
  x = 1; // keep
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  pthread_join(t, 0);
  observe(x); // keep
}
