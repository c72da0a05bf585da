// Moving a block, or setting up a mutex, races with their use; but not before the thread starts or after it ends.
// check: slice --races --distance 0 => has @read @move @lock @again; lacks @first @free
#include "case.h"
pthread_mutex_t m;
static void *work(void *block) {
  int seen = *(int *)block; // @read
  pthread_mutex_lock(&m); // @lock
  pthread_mutex_unlock(&m);
  return 0;
}
int main(void) {
  pthread_t t;
  int *block = calloc(1, sizeof *block);
  pthread_mutex_init(&m, 0); // @first
  pthread_create(&t, 0, work, block);
  block = realloc(block, 64); // @move
  pthread_mutex_init(&m, 0); // @again
  pthread_join(t, 0);
  free(block); // @free
}
