// check: slice --at @tested => has @open; lacks @log
// check: slice --at @untested => has @open @log
#include "case.h"
#include <errno.h>
int main(void) {
  puts("starting"); // @log
  int fd = open("settings", O_RDONLY); // @open
  if (fd < 0)
    observe(errno); // @tested
  observe(errno); // @untested
}
