// Only gcc's version of a function ends the process.
// native: gcc
// native: clang-19
#include "case.h"
int out;
static void leave(int c) {
#if __GNUC__ >= 8
  if (c) exit(0);
#endif
}
int main(void) { int c = 0; observe(1); c = 1; leave(c); observe(2); }
