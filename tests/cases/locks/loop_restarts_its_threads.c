// A loop that joins each slot and starts a new thread in it leaves the new threads running.
// check: slice --races --distance 0 => has @race
#include "case.h"
int a, b;
static void *idle(void *unused) { return 0; }
static void *peek(void *at) { return (void *)(long)*(int *)at; }
static void joins_first(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, idle, 0);
  for (int i = 0; i < 2; i++) {
    pthread_join(t[i], 0);
    pthread_create(&t[i], 0, peek, &a);
  }
  a = 1; // @race
}
static void joins_the_old_handle(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, idle, 0);
  for (int i = 0; i < 2; i++) {
    pthread_t old = t[i];
    pthread_create(&t[i], 0, peek, &b);
    pthread_join(old, 0);
  }
  b = 1; // @race
}
int main(void) {
  joins_first();
  joins_the_old_handle();
}
