// Equal products have equal factors only if they cannot wrap.
// check: why --from @wraps --to @get => possible
// check: why --from @widened --to @get => impossible
// native: gcc -O2
#include "case.h"
int a, b;
int main(void) {
  unsigned i = input(), j = (unsigned)input() + (1u << 30);
  if (i != j && i * 4 == j * 4)
    a = 1; // keep @wraps
  if (i != j && i * 4ul == j * 4ul)
    b = 2; // drop @widened
  observe(a + b); // @get
}
