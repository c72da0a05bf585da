// A count that wraps round says that the thread has been started, so the join is skipped for it.
// check: slice --races --distance 0 => has @race
#include "case.h"
int value;
static void *work(void *unused) { return (void *)(long)value; }
int main(void) {
  pthread_t t;
  unsigned left = 0;
  if (input()) {
    pthread_create(&t, 0, work, 0);
    left--;
  }
  if (left != -1u) pthread_join(t, 0);
  value = 2; // @race
}
