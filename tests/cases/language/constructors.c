#include "case.h"
int level, noise;
static int twice(int v) { return 2 * v; }
int doubled(int) __attribute__((alias("twice")));
__attribute__((constructor)) static void set_up(void) {
  level = 3; // @set
  noise = 1; // @other
}
static void report(void) { observe(doubled(level)); }
int main(void) {
  atexit(report); // @register
  level++; // @late
}
// check: slice --call observe => has @set @register @late; lacks @other
