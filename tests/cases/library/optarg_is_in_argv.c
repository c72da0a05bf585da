// optarg points into argv, so a write through it changes argv.
// check: slice --call observe => has @a
#include "case.h"
int main(int c, char **v) {
  getopt(c, v, "a:");
  optarg[0] = 1;  // @a
  observe(v[2][0]);
}
