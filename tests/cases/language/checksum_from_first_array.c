// A checksum that starts at a first member array reads the whole struct.
// native: all
#include "case.h"
struct M {
  unsigned char dst[4];
  int b;
} x;
static int sum(const void *v, size_t n) {
  const unsigned char *p = v;
  int s = 0;
  while (n--) s += *p++;
  return s;
}
int main(void) {
  x.b = 7;
  observe(sum(x.dst, sizeof x));
}
