// Conversions cut and extend as the target's do. One to _Bool compares with zero instead.
// check: why --from @truth --to @get => possible
// check: why --from @plain_char --to @get => possible
// check: why --from @outside_enum --to @get => possible
// check: why --from @sign --to @get => possible
// check: why --from @too_wide --to @get => impossible
// flags: -funsigned-char
// native: gcc -O2
#include "case.h"
enum colour { red, green };
int a, b, c, d, e;
int main(void) {
  int n = input();
  if ((_Bool)(n * 256))
    a = 1; // @truth
  if ((char)-n == 255)
    b = 2; // @plain_char
  if ((enum colour)(n + 4) > green)
    c = 4; // @outside_enum
  if ((signed char)-n == 0xffffffffu)
    d = 8; // @sign
  if ((signed char)-n == 255)
    e = 16; // @too_wide
  observe(a + b + c + d + e); // @get
}
