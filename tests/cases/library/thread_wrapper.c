// Each call of the wrapper starts a thread of its own, which is joined on its own.
#include "case.h"
int a, b;
void start(pthread_t *thread, void *(*run)(void *)) {
  if (pthread_create(thread, NULL, run, NULL)) abort();
}
void *first(void *unused) {
  a = b + 1; // keep
  return NULL;
}
void *second(void *unused) {
  b = 5; // drop
  return NULL;
}
int main(void) {
  pthread_t s, t;
  a = 7; // drop
  start(&s, first);
  pthread_join(s, NULL);
  start(&t, second);
  observe(a);
}
