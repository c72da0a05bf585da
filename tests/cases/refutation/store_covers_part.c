// A store hides a value only if it covers all of its bytes.
// check: why --from @shifted --to @get_shifted => possible
// check: why --from @narrow --to @get_narrow => possible
// check: why --from @sticks_out --to @get_sticks_out => possible
// check: why --from @covered --to @get_covered => impossible
// native: gcc -O2
#include "case.h"
typedef int __attribute__((aligned(1), may_alias)) word;
typedef short __attribute__((aligned(1), may_alias)) half;
char a[8], b[8], c[8], d[8];
int main(void) {
  int i = input();
  if (i < 0 || i > 2) return 0;
  *(word *)(a + i) = -1; // keep @shifted
  *(word *)(a + i + 1) = 0;
  observe(*(word *)(a + i)); // @get_shifted
  *(word *)(b + i) = -1; // keep @narrow
  *(half *)(b + i) = 0;
  observe(*(word *)(b + i)); // @get_narrow
  *(half *)(c + i + 3) = -1; // keep @sticks_out
  *(word *)(c + i) = 0;
  observe(*(half *)(c + i + 3)); // @get_sticks_out
  *(half *)(d + 2) = -1; // drop @covered
  *(word *)(d + i) = 0;
  observe(*(half *)(d + 2)); // @get_covered
}
