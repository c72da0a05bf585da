// A bit-field of no width ends a memory location, and two device registers are two locations.
// check: slice --races --distance 0 => has @fill @control; lacks @low @high @status
#include "case.h"
static struct { unsigned low : 4, : 0, high : 4; } pair;
static void *work(void *unused) {
  pair.low = 1; // @low
  *(volatile int *)0x4000 = 1; // @control
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  pair.high = 1; // @high
  *(volatile int *)0x4004 = 1; // @status
  memset((void *)0x4000, 0, 4); // @fill
  pthread_join(t, 0);
}
