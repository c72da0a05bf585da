// Inside the block, line 8 sees only line 6's x. Both leave the block.
// check: slice --at @8:x => has @6; lacks @outside
// check: slice --at @reader => has @6 @8
#include "case.h"
pthread_mutex_t monitor = PTHREAD_MUTEX_INITIALIZER;
int x, y, z;
void *other(void *unused) {
  pthread_mutex_lock(&monitor);
  observe(x); // @reader
  x = 9; // @outside
  pthread_mutex_unlock(&monitor);
  return NULL;
}
int main(void) {
  pthread_t t;
  y = input(), z = input();
  pthread_create(&t, NULL, other, NULL);
  pthread_mutex_lock(&monitor);
  x = y; // @6
  if (z > 0)
    x = x + z; // @8
  pthread_mutex_unlock(&monitor);
  pthread_join(t, NULL);
}
