// Thesis Example 13.5. The paths round the loop are cut short, and the target must still run.
// check: why --from @set --to @get => where "x" in condition and "< 7" in condition and "== 8" in condition
// check: why --from @set --to @never => impossible
#include "case.h"
int main(void) {
  int y = input();
  int x = input(); // @set
  while (x < 7) {
    x = y + x;
    if (x == 8)
      observe(x); // @get
    if (x == 8 && x < 3)
      observe(x); // @never
  }
}
