// A hand-written copy that starts at a first member array covers the struct.
// native: all
#include "case.h"
struct M {
  char tag[4];
  int a;
  int b;
} x, y;
int main(void) {
  x.b = 7;
  size_t n = sizeof x * input();
  char *d = y.tag, *s = x.tag;
  while (n--) *d++ = *s++;
  observe(y.b);
}
