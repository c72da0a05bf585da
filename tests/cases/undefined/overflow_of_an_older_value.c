// Without the subtraction, the sum would overflow.
// native: all
#include "case.h"
#include <limits.h>
int total, level = INT_MAX;
static int next(void) { return ++total; }
int main(void) {
  level -= 10;
  int sum = next() + level;
  observe(total);
}
