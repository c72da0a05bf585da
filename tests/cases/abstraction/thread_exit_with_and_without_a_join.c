// The exit of a thread stays if a join waits for it, and goes if nothing comes of it.
// check: reduce --call observe --preserve errors => has @awaited; lacks @unnoticed @cause
#include "case.h"
static int first, second;
static void leave(void) { pthread_exit(0); } // @awaited
static void quit(void) {
  long code = input() * 7; // @cause
  pthread_exit((void *)code); // @unnoticed
}
static void *joined(void *unused) {
  first = 1;
  if (input()) leave();
  first = 2;
  return 0;
}
static void *detached(void *unused) {
  second = 1;
  if (input()) quit();
  second = 2;
  return 0;
}
int main(void) {
  pthread_t a, b;
  pthread_create(&a, 0, joined, 0);
  pthread_create(&b, 0, detached, 0);
  pthread_join(a, 0);
  observe(first + second);
}
