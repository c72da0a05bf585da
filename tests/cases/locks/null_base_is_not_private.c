// An address that is an offset from a null pointer may lead anywhere.
// check: slice --races --distance 0 => has @race
#include "case.h"
int x;
static void *work(void *address) {
  *(int *)((char *)0 + (long)address) = 1; // @race
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, &x);
  work(&x);
}
