// Examples 5.11 and 5.12, on Figure 5.1, with the variables of its statement 4 as Figure 5.4 has them.
// check: slice --at @4 --precision witness => has @1 @2 @3 @6; lacks @5 @7 @8
// check: slice --at @4 --precision reach => has @5
#include "case.h"
int x, y, z, i;
int main(void) {
  x = input(); // @1
  i = 1; // @2
#pragma omp parallel sections
  {
#pragma omp section
    if (x > 0) // @3
      i = i + 1; // @4
    else
      i = i + 1; // @5
#pragma omp section
    {
      i = i + 1; // @6
      z = y; // @7
    }
  }
  observe(i); // @8
}
