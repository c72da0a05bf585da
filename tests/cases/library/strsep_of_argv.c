// strsep gives a pointer into the argument.
// check: slice --call observe => has @a
#define _GNU_SOURCE
#include "case.h"
int main(int c, char **v) {
  char *p = strsep(&v[1], ",");
  *p = 1;  // @a
  observe(v[1][0]);
}
