// An arm is also reached from the one above it, and a range includes both its ends.
// check: why --from @fallen --to @get => possible
// check: why --from @end --to @get => possible
// check: why --from @beyond --to @get => impossible
#include "case.h"
int a, b, c;
int main(void) {
  int n = input();
  switch (n) {
    case -1: observe(0);
    default:
      if (n == -1)
        a = 1; // keep @fallen
      break;
    case 1 ... 2:
      if (n == 2)
        b = 2; // keep @end
      if (n == 3)
        c = 4; // drop @beyond
  }
  observe(a + b + c); // @get
}
