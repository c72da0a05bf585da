// A loop up to an input meets a bound, which is named.
// check: verify --asserts => where verdict == "bounded" and "--inputs" in bounds[0]
#include "case.h"
int main(void) {
  int n = input(), count = 0;
  for (int i = 0; i < n; i++) count += 2;
  assert(count % 2 == 0);
}
