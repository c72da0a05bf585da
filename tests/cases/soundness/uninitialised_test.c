// A kept test must not read a local that lost its value: the optimiser exploits that.
// native: all
#include "case.h"
int total = 40, extra;
static int next(void) { return ++total; }
int main(int argc, char **argv) {
  _Bool twice = argc > 1;
  int v = next() + (twice ? extra++ : extra--);
  observe(total);
}
