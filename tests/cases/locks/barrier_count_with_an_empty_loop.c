// With n == 0 the loop starts no thread, rather than minus one. So the barrier has two users, and a count of one.
// check: slice --races --distance 0 => has @race
#include "case.h"
pthread_barrier_t meeting;
int x;
static void *idle(void *unused) { pthread_barrier_wait(&meeting); return 0; }
static void *work(void *unused) {
  x = 1; // @race
  pthread_barrier_wait(&meeting);
  return 0;
}
int main(void) {
  pthread_t t;
  int n = input() & 1;
  pthread_barrier_init(&meeting, 0, n + 1);
  for (int i = 1; i < n; i++) pthread_create(&t, 0, idle, 0);
  pthread_create(&t, 0, work, 0);
  pthread_barrier_wait(&meeting);
  x = 2; // @race
}
