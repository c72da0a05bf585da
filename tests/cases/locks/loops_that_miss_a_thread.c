// Each of these loops leaves a thread running, which races with the store after it.
// check: slice --races --distance 0 => has @race
#include "case.h"
int a, b, c, d, e, f, g, count = 2;
static void *peek(void *at) { return (void *)(long)*(int *)at; }
static void one_short(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, peek, &a);
  for (int i = 1; i > 0; i--) pthread_join(t[i], 0);
  a = 1; // @race
}
static void bound_changes(void) {
  pthread_t t[2];
  for (int i = 0; i < count; i++) pthread_create(&t[i], 0, peek, &b);
  count--;
  for (int i = 0; i < count; i++) pthread_join(t[i], 0);
  b = 1; // @race
}
static void handle_overwritten(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, peek, &c);
  pthread_create(&t[1], 0, peek, &c);
  for (int i = 0; i < 2; i++) pthread_join(t[i], 0);
  c = 1; // @race
}
static void leaves_early(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, peek, &d);
  for (int i = 0; i < 2 && input(); i++) pthread_join(t[i], 0);
  d = 1; // @race
}
static void skips_one(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, peek, &e);
  for (int i = 0; i < 2; i += 2) pthread_join(t[i], 0);
  e = 1; // @race
}
static void spawns_twice(void) {
  pthread_t t[2];
  for (int round = 0; round < 2; round++)
    for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, peek, &f);
  for (int i = 0; i < 2; i++) pthread_join(t[i], 0);
  f = 1; // @race
}
static void tests_afterwards(void) {
  pthread_t t[2];
  int started = 0;
  do pthread_create(&t[started], 0, peek, &g);
  while (started++ < 1);
  for (int i = 0; i < 1; i++) pthread_join(t[i], 0);
  g = 1; // @race
}
int main(void) {
  one_short();
  bound_changes();
  handle_overwritten();
  leaves_early();
  skips_one();
  spawns_twice();
  tests_afterwards();
}
