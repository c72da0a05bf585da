// The master is the thread that began the region, and has its keys.
// native: gcc
#include "case.h"
pthread_key_t key;
int v = 4, out;
int main(void) {
  pthread_key_create(&key, 0);
  pthread_setspecific(key, &v);
  v = 6;
#pragma omp parallel num_threads(2)
  {
#pragma omp master
    out = *(int *)pthread_getspecific(key);
  }
  observe(out);
  return 0;
}
