// The statements stay for their calls. Their operators still run, though the values are thrown away.
// native: all
#include "case.h"
int total, divisor, count = -1;
static int next(void) { return ++total; }
int main(void) {
  divisor = 1 + (input() & 1);
  count = 2;
  (void)(next() / divisor);
  (void)(next() >> count);
  observe(total);
}
