// Code after a loop sees its last pass, and a store may have run in an earlier one.
// check: why --from @early --to @get => possible
// check: why --from @inner --to @get_inner => possible
// check: why --from @last --to @get_last => impossible
// native: gcc -O2
#include "case.h"
int a, b, c;
int main(void) {
  int n = 0;
  for (;; n++) {
    if (n == 0)
      a = 1; // keep @early
    int k = 0;
    do {
      if (k == 0)
        b = n + 1; // keep @inner
    } while (k++ == 0);
    if (k == 2) observe(b); // @get_inner
    if (n == 1) break;
  }
  observe(a); // @get
  if (n != 1)
    c = 1; // drop @last
  observe(c); // @get_last
}
