// Two bodiless calls write what a bodiless function returned.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
int g;
struct C {
  int n;
};
struct C *lib_get(void);
void lib_reset(struct C *);
struct C *c;
void *w(void *arg) {
  lib_reset(c);  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  c = lib_get();
  pthread_create(&t, 0, w, arg);
  lib_reset(c);  // @b
  pthread_join(t, 0);
}
