// Two functions with no body may hand out the same memory, also through a pointer.
// check: slice --races --distance 0 => has @worker @main
#include "case.h"
void find(int **found);
int *current(void);
static void *work(void *unused) {
  int *counter;
  find(&counter);
  *counter = 1; // @worker
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  *current() = 2; // @main
  pthread_join(t, 0);
}
