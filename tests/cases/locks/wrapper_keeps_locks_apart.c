// Mutexes that pass through one wrapper stay apart.
#include "case.h"
pthread_mutex_t data_lock, log_lock;
int x, lines;
static void lock(pthread_mutex_t *m) { pthread_mutex_lock(m); }
static void unlock(pthread_mutex_t *m) { pthread_mutex_unlock(m); }
static void *work(void *unused) {
  lock(&log_lock); // drop
  lines++; // drop
  unlock(&log_lock); // drop
  lock(&data_lock);
  x++;
  unlock(&data_lock);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  work(0);
  pthread_join(t, 0);
  observe(x); // keep
}
