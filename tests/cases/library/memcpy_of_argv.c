// A copy of argv leads to the same strings.
// check: slice --call observe => has @a
#define _GNU_SOURCE
#include "case.h"
int main(int c, char **v) {
  char *w[2];
  memcpy(w, v, 16);
  v[1][0] = 1;  // @a
  observe(w[1][0]);
}
