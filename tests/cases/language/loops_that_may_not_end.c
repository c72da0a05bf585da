// Each looks counted, and is not, in machine arithmetic.
// check: reduce --call observe => has @narrow @stride @never @moving @reset; lacks @halving @unequal @outer
#include "case.h"
int counter;
int main(void) {
  int n = input();
  for (unsigned u = 100; u; u >>= 1) {} // @halving
  for (unsigned char c = 5; c != 2; c++) {} // @unequal
  for (counter = 0; counter < n; counter += 2) {} // @outer
  if (n == -1)
    for (unsigned char c = 0; c < 300; c++) {} // @narrow
  if (n == 0)
    for (unsigned char c = 0; c != 7; c += 2) {} // @stride
  if (n == 1)
    for (unsigned char c = 3; c >= 0; c--) {} // @never
  for (unsigned char c = 0, d = 1; c < d && n > 5; c++) d++; // @moving
  for (int i = 0; i < 3; i++) if (n > 5) i = 0; // @reset
  observe(n);
}
