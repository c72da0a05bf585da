// Clang computes this with one rounding, which leaves a remainder; two roundings leave none.
// check: why --from @fused --to @get => possible
// native: clang-19 -O2
#include "case.h"
int a;
int main(void) {
  double tenth = 0.1, ten = 10;
  if (tenth * ten - 1 != 0)
    a = 1; // @fused
  observe(a); // @get
}
