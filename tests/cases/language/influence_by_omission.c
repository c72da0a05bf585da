// No path from `flag = 1` to the observation can run, yet it decides what is observed.
// check: why --from @source --to @sink => possible
// check: why --from @other --to @later => impossible
#include "case.h"
int flag, y, second, z;
int main(void) {
  int x = input();
  if (x > 0)
    flag = 1; // keep @source
  if (flag == 0)
    y = 1; // keep
  observe(y); // @sink
  if (x > 0)
    second = 1; // @other
  if (second)
    if (x < 0)
      z = 1; // drop
  observe(z); // @later
}
