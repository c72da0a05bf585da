// The _unlocked functions take no lock, so these two race.
// check: slice --races --distance 0 => has @a @b
#define _GNU_SOURCE
#include "case.h"

void *w(void *arg) {
  fputs_unlocked("a", stdout);  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  pthread_create(&t, 0, w, arg);
  fwrite_unlocked("b", 1, 1, stdout);  // @b
  pthread_join(t, 0);
}
