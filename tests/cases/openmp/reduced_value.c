// The result of a reduction is none of the values that were stored.
// native: gcc
// native: clang-19
#include "case.h"
int total[2], seen;
int main(void) {
#pragma omp parallel reduction(+ : total) num_threads(3)
  total[0] = 1;
  if (total[0] == 3)
    seen = 1;
  observe(seen);
}
