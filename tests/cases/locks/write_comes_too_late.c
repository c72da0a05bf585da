// A store after a barrier cannot reach a load before it. The store in the load's own phase can.
#include "case.h"
pthread_barrier_t meeting;
int x;
static void *work(void *unused) {
  x = 1; // keep
  pthread_barrier_wait(&meeting);
  x = 2; // drop
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_barrier_init(&meeting, 0, 2);
  pthread_create(&t, 0, work, 0);
  observe(x);
  pthread_barrier_wait(&meeting);
}
