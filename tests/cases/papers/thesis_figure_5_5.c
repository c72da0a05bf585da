// Nested threads in a loop (Example 5.10): 2 reaches 3 both in parallel and from an earlier pass.
// check: slice --at @5 --precision witness => has @1 @2 @3 @4 @loop
// check: chop --from @2 --to @3 --precision witness => has @2 @3
// check: slice --at @4 --precision witness => has @2 @3; lacks @5
#include "case.h"
int i, x, y, z;
int main(void) {
  z = input();
  i = 1; // @1
#pragma omp parallel sections
  {
#pragma omp section
    while (z > 0) { // @loop
#pragma omp parallel sections
      {
#pragma omp section
        x = i; // @2
#pragma omp section
        y = x; // @3
      }
    }
#pragma omp section
    z = y; // @4
  }
  x = z; // @5
}
