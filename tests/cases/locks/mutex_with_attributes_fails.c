// Unlocking an error-checking mutex that is not held fails.
// check: slice --call observe => has @failed
// native: gcc
#include "case.h"
int main(void) {
  pthread_mutexattr_t attributes;
  pthread_mutex_t m;
  int failed = 0;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ERRORCHECK);
  pthread_mutex_init(&m, &attributes);
  if (pthread_mutex_unlock(&m))
    failed = 1; // @failed
  observe(failed);
}
