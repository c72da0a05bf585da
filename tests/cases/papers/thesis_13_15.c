// check: why --from @3 --to @2 => impossible
// check: why --from @3 --to @2 --precision reach => possible
// check: why --from @1 --to @2 => possible with y > 0
#include "case.h"
int a, b, c, d, e;
int main(void) {
  int x = input(), y = input();
#pragma omp parallel sections
  {
#pragma omp section
    {
      a = b; // @1
      c = d; // @2
      e = a; // @3
    }
#pragma omp section
    {
      if (x > 0) d = e;
      if (y > 0) d = a;
    }
  }
}
