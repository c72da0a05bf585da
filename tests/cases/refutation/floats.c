// Zeroes of both signs are equal, NaN is not equal to itself, and a float rounds.
// check: why --from @zeroes --to @get => possible
// check: why --from @nan --to @get => possible
// check: why --from @rounds --to @get => possible
// check: why --from @ordered --to @get => impossible
// native: gcc -O2
#include "case.h"
int a, b, c, d;
int main(void) {
  double zero = 0, negative = -zero, nan = zero / zero;
  if (zero == negative && 1 / zero != 1 / negative)
    a = 1; // keep @zeroes
  if (nan != nan)
    b = 2; // keep @nan
  float large = 16777216;
  if (large + 1 == large)
    c = 4; // keep @rounds
  if (nan < zero || nan >= zero)
    d = 8; // drop @ordered
  observe(a + b + c + d); // @get
}
