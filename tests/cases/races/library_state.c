// Functions that POSIX does not call thread-safe race. Those that lock their state do not.
// check: slice --races --distance 0 => has @token @random @set @get @argument; lacks @print @safe
#include "case.h"
static void *work(void *words) {
  char text[] = "a b", own[] = "c d", *rest;
  strtok(text, " "); // @token
  strtok_r(own, " ", &rest); // @safe
  rand(); // @random
  getenv("HOME"); // @get
  puts("done"); // @print
  ((char **)words)[0][0] = 'x'; // @argument
  return 0;
}
int main(int argc, char **argv) {
  pthread_t t;
  pthread_create(&t, 0, work, argv);
  setenv("HOME", "/", 1); // @set
  work(argv);
  pthread_join(t, 0);
}
