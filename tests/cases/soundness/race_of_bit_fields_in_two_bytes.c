// Both stores stay for --races: adjacent bit-fields are one memory location (C11 3.14), even in
// different bytes.
// check: slice --races => has @worker @main
// check: reduce --races => has @worker @main
#include "case.h"
static struct { unsigned low : 8, high : 8; } pair;
static void *work(void *unused) {
  pair.low = 1; // @worker
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  pair.high = 1; // @main
  pthread_join(t, 0);
}
