// closedir frees the stream that the other thread reads.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
#include <dirent.h>
DIR *d;
void *w(void *arg) {
  readdir(d);  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  d = opendir(".");
  pthread_create(&t, 0, w, arg);
  closedir(d);  // @b
  pthread_join(t, 0);
}
