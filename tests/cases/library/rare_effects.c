// Each of these is an effect of a library function that is easy to overlook.
// check: slice --at @counted => has @count
// check: slice --at @mapped => has @write
// check: slice --at @reopened => has @send
// check: slice --at @survived => has @unblock
#include "case.h"
#include <signal.h>
#include <sys/mman.h>
static void say(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vprintf(format, list); // @count
}
int main(void) {
  int length = 0, ends[2];
  char byte = 0;
  sigset_t set = {0};
  say("abc%n", &length);
  observe(length); // @counted
  char *view = mmap(0, 1, PROT_READ, MAP_SHARED, 3, 0);
  pwrite(3, "x", 1, 0); // @write
  observe(view[0]); // @mapped
  pipe(ends);
  close(0);
  dup(ends[0]);
  write(ends[1], "y", 1); // @send
  read(0, &byte, 1);
  observe(byte); // @reopened
  raise(SIGUSR1);
  sigprocmask(SIG_SETMASK, &set, 0); // @unblock
  observe(1); // @survived
}
