// An attempt holds its mutex only where the program has learnt that it succeeded.
// check: slice --races --distance 0 => has @race; lacks @safe
#include <errno.h>
#include "case.h"
pthread_mutex_t m;
int wrapped, not_busy, spun, timed, inverted, ignored, overwritten, released, timed_out;
static int acquired(void) { return pthread_mutex_trylock(&m) == 0; }
static void succeed(const struct timespec *deadline) {
  if (acquired()) {
    wrapped++; // @safe
    inverted = 0;
    pthread_mutex_unlock(&m);
  }
  if (pthread_mutex_trylock(&m) != EBUSY) {
    not_busy++; // @safe
    pthread_mutex_unlock(&m);
  }
  while (pthread_mutex_trylock(&m)) sched_yield();
  spun++; // @safe
  pthread_mutex_unlock(&m);
  if (pthread_mutex_timedlock(&m, deadline)) return;
  timed++; // @safe
  pthread_mutex_unlock(&m);
}
static void fail(const struct timespec *deadline) {
  if (pthread_mutex_trylock(&m)) inverted++; // @race
  else pthread_mutex_unlock(&m);
  int error = pthread_mutex_trylock(&m), seen = error;
  ignored++; // @race
  if (input()) seen = 0;
  if (!seen) overwritten++; // @race
  if (!error) pthread_mutex_unlock(&m);
  error = pthread_mutex_trylock(&m);
  if (!error) pthread_mutex_unlock(&m);
  if (!error) released++; // @race
  error = pthread_mutex_timedlock(&m, deadline);
  if (error != EBUSY) timed_out++; // @race
  if (!error) pthread_mutex_unlock(&m);
}
static void *work(void *deadline) {
  succeed(deadline);
  fail(deadline);
  return 0;
}
int main(void) {
  static struct timespec deadline;
  pthread_t t;
  pthread_create(&t, 0, work, &deadline);
  work(&deadline);
  pthread_join(t, 0);
}
