// A value is no constant if another thread, a pointer, a later pass or another call changes it.
// check: slice --call observe => has @device
#include "case.h"
static int by_thread, by_pointer, in_array[2], x;
static volatile int by_device;
static void *work(void *unused) {
  by_thread = 1;
  return 0;
}
static void add(int wanted) {
  if (wanted) x += 1; // keep
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  pthread_join(t, 0);
  int *p = &by_pointer;
  *p = 1;
  in_array[input() & 1] = 1;
  if (by_thread) x += 2; // keep
  if (by_pointer) x += 4; // keep
  if (in_array[1]) x += 8; // keep
  if (by_device) x += 16; // @device
  for (int pass = 0; pass < 2; pass++)
    if (pass) x += 32; // keep
  add(0);
  add(1);
  observe(x);
}
