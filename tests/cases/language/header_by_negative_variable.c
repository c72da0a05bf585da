// A variable offset may be negative, and lead from a first byte of a payload to its header.
// native: all
#include "case.h"
struct H {
  int len;
  char d[8];
} h;
static char *adv(char *p, long o) {
  return p + o;
}
int main(void) {
  h.len = 3;
  observe(*(int *)adv(h.d, -4 * input()));
}
