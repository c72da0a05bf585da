// A static initialiser can make a mutex check errors too, also deep in an array.
// check: slice --call observe => has @failed
// native: gcc
#define _GNU_SOURCE
#include "case.h"
struct { int id; pthread_mutex_t lock; } all[] = {{0, PTHREAD_MUTEX_INITIALIZER}, {1, PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP}};
int main(void) {
  int failed = 0;
  pthread_mutex_lock(&all[1].lock);
  if (pthread_mutex_lock(&all[1].lock))
    failed = 1; // @failed
  observe(failed);
}
