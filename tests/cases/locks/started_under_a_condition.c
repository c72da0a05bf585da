// A thread that is started under a condition is absent where that is false, unless the condition has changed.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
int steady, changing, a, b, c;
static void *peek(void *at) { return (void *)(long)*(int *)at; }
static void *peek_a(void *unused) { return (void *)(long)a; }
int main(void) {
  pthread_t t;
  steady = input();
  changing = input();
  if (steady) pthread_create(&t, 0, peek_a, 0);
  if (steady > 0) pthread_create(&t, 0, peek, &b);
  if (changing) pthread_create(&t, 0, peek, &c);
  changing = input();
  if (!steady) a = 1; // @safe
  if (steady < 2) b = 1; // @race
  if (!changing) c = 1; // @race
}
