// A thread that passes a lock which was held at its spawn comes after that section. One that is joined inside it
// runs under the lock.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
pthread_mutex_t gate, wicket, lent;
int gated, before_gate, after_opening, tried, inside, outlives;
static void *pass(void *unused) {
  int seen = before_gate; // @race
  pthread_mutex_lock(&gate);
  pthread_mutex_unlock(&gate);
  seen = gated; // @safe
  seen = after_opening; // @race
  return 0;
}
static void start_gate(void) {
  pthread_t t;
  pthread_mutex_lock(&gate);
  pthread_create(&t, 0, pass, 0);
  gated = before_gate = 1;
  pthread_mutex_unlock(&gate);
  after_opening = 1;
}
static void *knock(void *unused) {
  if (!pthread_mutex_trylock(&wicket)) pthread_mutex_unlock(&wicket);
  return (void *)(long)tried; // @race
}
static void only_tried(void) {
  pthread_t t;
  pthread_mutex_lock(&wicket);
  pthread_create(&t, 0, knock, 0);
  tried = 1;
  pthread_mutex_unlock(&wicket);
}
static void *joined(void *unused) { inside++; return 0; } // @safe
static void *left(void *unused) { outlives++; return 0; } // @race
static void *rival(void *unused) {
  pthread_mutex_lock(&lent);
  inside = outlives = 0;
  pthread_mutex_unlock(&lent);
  return 0;
}
static void joined_inside(void) {
  pthread_t first, second, third;
  pthread_create(&first, 0, rival, 0);
  pthread_mutex_lock(&lent);
  pthread_create(&second, 0, joined, 0);
  pthread_create(&third, 0, left, 0);
  pthread_join(second, 0);
  pthread_mutex_unlock(&lent);
}
int main(void) {
  start_gate();
  only_tried();
  joined_inside();
}
