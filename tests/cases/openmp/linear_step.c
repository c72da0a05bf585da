// A clause reads the step.
// native: gcc
// native: clang-19
// check: slice --call observe => has @step
#include "case.h"
int a[64];
int main(void) {
  int j = 0, step = 1;
  step = 3; // @step
#pragma omp parallel for linear(j : step) num_threads(4)
  for (int i = 0; i < 8; i++) {
    a[i] = j;
    j += 3;
  }
  observe(a[7]);
}
