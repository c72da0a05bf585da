// Figure 13.6. On its own, q lets y through (Example 13.13); its one caller does not (13.14).
// check: why --from @source --to @sink --entry q => possible with 3 < x < 8
// check: why --from @source --to @sink => impossible
#include "case.h"
int x, y, z;
void p(void) {
  if (x > 3) z = y;
}
void q(void) {
  y = 3; // @source
  if (x < 8) p();
  observe(z); // @sink
}
int main(void) {
  x = input();
  if (x < 0) q();
}
