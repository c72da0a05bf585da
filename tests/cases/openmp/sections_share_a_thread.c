// One thread may run two sections, with one private copy.
// native: gcc
// native: clang-19
#include "case.h"
int seen;
int main(void) {
  int mine = 1;
#pragma omp parallel sections firstprivate(mine) num_threads(1)
  {
#pragma omp section
    mine = 5;
#pragma omp section
    seen = mine;
  }
  observe(seen);
}
