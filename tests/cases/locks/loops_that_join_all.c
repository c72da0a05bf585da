// Each of these loops joins all that was started, so the store after it does not race.
// check: slice --races --distance 0 => lacks @safe
#include "case.h"
int a, b, c, d, e, count;
static void *peek(void *at) { return (void *)(long)*(int *)at; }
static void downwards(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, peek, &a);
  for (int i = 1; i >= 0; i--) pthread_join(t[i], 0);
  a = 1; // @safe
}
static void global_bound(void) {
  pthread_t *t = malloc(count * sizeof *t);
  for (int i = 0; i < count; i++)
    if (pthread_create(t + i, 0, peek, &b)) exit(1);
  for (int i = 0; i < count; i++) pthread_join(t[i], 0);
  b = 1; // @safe
}
static void in_structs(void) {
  struct pool { int size; struct { int id; pthread_t thread; } workers[2]; } *pool = malloc(sizeof *pool);
  pool->size = 1 + (input() & 1);
  int size = pool->size;
  for (int i = 0; i < size; i++) pthread_create(&pool->workers[i].thread, 0, peek, &c);
  for (int i = 0; i < size; i++) pthread_join(pool->workers[i].thread, 0);
  c = 1; // @safe
}
static pthread_t start(void) {
  pthread_t t;
  pthread_create(&t, 0, peek, &d);
  return t;
}
static void finish(pthread_t t) { pthread_join(t, 0); }
static void through_wrappers(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) t[i] = start();
  for (int i = 0; i < 2; i++) finish(t[i]);
  d = 1; // @safe
}
static void spawned_one_by_one(void) {
  pthread_t t[2];
  pthread_create(&t[0], 0, peek, &e);
  pthread_create(&t[1], 0, peek, &e);
  for (int i = 0; i < 2; i++) pthread_join(t[i], 0);
  e = 1; // @safe
}
int main(void) {
  count = 1 + (input() & 1);
  downwards();
  global_bound();
  in_structs();
  through_wrappers();
  spawned_one_by_one();
}
