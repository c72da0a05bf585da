// Both lines stay for --races: free counts as an access to its block (C11 7.22.3), and nothing orders it
// with the store.
// check: slice --races => has @store @free
#include "case.h"
static void *work(void *block) {
  *(int *)block = 1; // @store
  return 0;
}
int main(void) {
  pthread_t t;
  int *block = malloc(sizeof *block);
  pthread_create(&t, 0, work, block);
  free(block); // @free
  pthread_join(t, 0);
}
