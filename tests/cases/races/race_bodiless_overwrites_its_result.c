// A second call may overwrite the static result that another thread reads.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
int g;
const char *lib_err(void);
void lib_fail(void);
const char *p;
void *w(void *arg) {
  g = *p;  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  p = lib_err();
  pthread_create(&t, 0, w, arg);
  lib_err();  // @b
  pthread_join(t, 0);
}
