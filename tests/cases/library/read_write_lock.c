#include "case.h"
pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
int hidden, seen;
void *writer(void *unused) {
  pthread_rwlock_wrlock(&lock); // keep
  hidden = 1; // drop
  hidden = 2; // keep
  pthread_rwlock_unlock(&lock);
  pthread_rwlock_rdlock(&lock);
  seen = 1; // keep
  seen = 2; // keep
  pthread_rwlock_unlock(&lock);
  return NULL;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, writer, NULL);
  pthread_rwlock_rdlock(&lock);
  observe(hidden * 10 + seen);
  pthread_rwlock_unlock(&lock);
}
