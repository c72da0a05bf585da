// fclose frees the stream that the other thread uses.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
FILE *f;
void *w(void *arg) {
  fputs("x", f);  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  f = fopen("x", "w");
  pthread_create(&t, 0, w, arg);
  fclose(f);  // @b
  pthread_join(t, 0);
}
