// An errno whose address another thread has can race.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
#include <errno.h>
void *w(void *arg) {
  *(int *)arg = 1;  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  arg = &errno;
  pthread_create(&t, 0, w, arg);
  errno = 2;  // @b
  pthread_join(t, 0);
}
