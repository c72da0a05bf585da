// A cancelled thread runs its cleanup, and a recursive mutex can be taken twice.
// check: verify --asserts --deadlock => holds
#include "case.h"
pthread_mutex_t m;
pthread_cond_t never = PTHREAD_COND_INITIALIZER;
int cleaned;
void release(void *unused) { cleaned = 1; pthread_mutex_unlock(&m); }
void *wait_for_ever(void *unused) {
  pthread_mutex_lock(&m);
  pthread_cleanup_push(release, 0);
  for (;;) pthread_cond_wait(&never, &m);
  pthread_cleanup_pop(0);
}
int main(void) {
  pthread_mutexattr_t kind;
  pthread_t t;
  void *result;
  pthread_mutexattr_init(&kind);
  pthread_mutexattr_settype(&kind, PTHREAD_MUTEX_RECURSIVE);
  pthread_mutex_init(&m, &kind);
  pthread_create(&t, 0, wait_for_ever, 0);
  pthread_cancel(t);
  pthread_join(t, &result);
  pthread_mutex_lock(&m);
  pthread_mutex_lock(&m);
  assert(cleaned && result == PTHREAD_CANCELED);
}
