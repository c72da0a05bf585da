// optarg points into argv, so these two race.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
char *name;
void *w(void *arg) {
  puts(name);  // @a
  return 0;
}
int main(int argc, char **argv, char **envp) {
  pthread_t t;
  void *arg = 0;
  getopt(argc, argv, "a:");
  name = optarg;
  pthread_create(&t, 0, w, arg);
  memset(argv[2], 0, 3);  // @b
  pthread_join(t, 0);
}
