// Library calls race on a fixed address that is held in a variable.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
static char *fb = (void *)0xb8000;
void *w(void *arg) {
  memcpy(fb, "ab", 2);  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  pthread_create(&t, 0, w, arg);
  memset(fb, 0, 8);  // @b
  pthread_join(t, 0);
}
