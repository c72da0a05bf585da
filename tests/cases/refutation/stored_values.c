// A load has the value of a store only if it reads just those bytes, as that kind of number.
// check: why --from @whole --to @get => impossible
// check: why --from @part --to @get => possible
// check: why --from @real --to @get => possible
// check: why --from @zeroed --to @get => impossible
// check: why --from @filled --to @get => possible
// native: gcc -O2
#include "case.h"
union { int i; char c[4]; } u, v;
union { int i; float f; } w;
int zeroes[2], ones[2], a, b, c, d, e;
int main(void) {
  u.i = 256;
  if (u.i != 256)
    a = 1; // drop @whole
  v.i = 256;
  v.c[0] = 1;
  if (v.i == 257)
    b = 2; // keep @part
  w.f = 1;
  if (w.i == 0x3f800000)
    c = 4; // keep @real
  memset(zeroes, 0, sizeof zeroes);
  if (zeroes[1] != 0)
    d = 8; // drop @zeroed
  memset(ones, 1, sizeof ones);
  if (ones[1] == 0x01010101)
    e = 16; // keep @filled
  observe(a + b + c + d + e); // @get
}
