// After pthread_exit in main, the exit handlers run when the last thread has ended.
// check: slice --call observe => has @set @leave
// native: gcc
#include "case.h"
int result;
static void report(void) { observe(result); }
static void *work(void *unused) {
  usleep(20000);
  result = 7; // @set
  return 0;
}
int main(void) {
  pthread_t t;
  atexit(report);
  pthread_create(&t, 0, work, 0);
  pthread_exit(0); // @leave
}
