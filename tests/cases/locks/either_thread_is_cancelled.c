// A thread whose handle may get to pthread_cancel can end between its stores, also inside a shared function.
// check: slice --call observe => has @cut; lacks @whole
#include "case.h"
int a, b, c;
static void rest(void) { sleep(1); }
static void *first(void *unused) {
  a = 1; // @cut
  rest();
  a = 2;
  return 0;
}
static void *second(void *unused) {
  b = 1; // @cut
  rest();
  b = 2;
  return 0;
}
static void *spared(void *unused) {
  c = 1; // @whole
  sleep(1);
  c = 2;
  return 0;
}
int main(void) {
  pthread_t one, other, third, victim;
  pthread_create(&one, 0, first, 0);
  pthread_create(&other, 0, second, 0);
  pthread_create(&third, 0, spared, 0);
  memcpy(&victim, input() ? &one : &other, sizeof victim);
  pthread_cancel(victim);
  pthread_join(one, 0);
  pthread_join(other, 0);
  pthread_join(third, 0);
  observe(a + b + c);
}
