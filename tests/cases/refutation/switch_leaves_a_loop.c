// `default` excludes the other cases in its own pass, not in the pass that leaves the loop.
// check: why --from @set --to @get => possible
// check: why --from @never --to @get => impossible
// native: gcc -O2
#include "case.h"
int a, b;
int main(void) {
  for (int n = 0;; n++) {
    switch (n) {
      case 1:
        observe(a + b); // @get
        return 0;
      default:
        a = 1; // keep @set
        if (n == 1)
          b = 2; // drop @never
    }
  }
}
