// A barrier keeps phases apart if all its users must come to it, and each has passed it equally often.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
pthread_barrier_t full, small, reused;
int phased, same_phase, overtaken, second_generation;
static void *reader(void *unused) {
  for (int i = 0; i < 2; i++) {
    pthread_barrier_wait(&full);
    int seen = phased; // @safe
    seen = same_phase; // @race
    pthread_barrier_wait(&full);
  }
  return 0;
}
static void in_a_loop(void) {
  pthread_t t[2];
  pthread_barrier_init(&full, 0, 3);
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, reader, 0);
  for (int i = 0; i < 2; i++) {
    phased = i; // @safe
    pthread_barrier_wait(&full);
    same_phase = i; // @race
    pthread_barrier_wait(&full);
  }
}
static void *overtake(void *unused) {
  pthread_barrier_wait(&small);
  return (void *)(long)overtaken;
}
static void count_too_small(void) {
  pthread_t t[3];
  pthread_barrier_init(&small, 0, 2);
  for (int i = 0; i < 3; i++) pthread_create(&t[i], 0, overtake, 0);
  overtaken = 1; // @race
  pthread_barrier_wait(&small);
}
static void *meet(void *unused) {
  pthread_barrier_wait(&reused);
  return (void *)(long)second_generation;
}
static void partner_changes(void) {
  pthread_t t;
  pthread_barrier_init(&reused, 0, 2);
  pthread_create(&t, 0, meet, 0);
  pthread_barrier_wait(&reused);
  pthread_join(t, 0);
  pthread_create(&t, 0, meet, 0);
  pthread_barrier_wait(&reused);
  second_generation = 1; // @race
}
int main(void) {
  in_a_loop();
  count_too_small();
  partner_changes();
}
