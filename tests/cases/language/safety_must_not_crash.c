// The loop is all that stands between the division and zero.
// check: reduce --call observe --preserve safety => has @guard
#include "case.h"
int main(void) {
  int divisor = input();
  while (divisor == 0) {} // @guard
  observe(10 / divisor);
}
