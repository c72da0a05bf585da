// A negative offset from a table leads from the payload to its header.
// native: all
#include "case.h"
struct H {
  int len;
  int pad;
  char d[8];
} h;
static const int OFF[] = {0, -8};
int main(void) {
  h.len = 3;
  char *s = h.d;
  struct H *p = (void *)(s + OFF[input()]);
  observe(p->len);
}
