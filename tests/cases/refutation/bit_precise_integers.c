// A _BitInt wraps at its own width, and fills whole bytes in memory.
// check: why --from @initial --to @get => possible
// check: why --from @padded --to @get => possible
// check: why --from @wraps --to @get => possible
// check: why --from @never --to @get => impossible
// native: clang-19 -O2
#include "case.h"
_BitInt(7) small = 5;
union { unsigned _BitInt(12) number; char bytes[2]; } u = {0x100};
int a, b, c, d;
int main(void) {
  if (small == 5)
    a = 1; // @initial
  if (u.bytes[1] != 0)
    b = 2; // @padded
  unsigned _BitInt(3) n = input(), seven = 7;
  if (n + seven < n)
    c = 4; // @wraps
  if (n > 7)
    d = 8; // @never
  observe(a + b + c + d); // @get
}
