// A linear variable differs from its original in all iterations but the first.
// native: gcc
// native: clang-19
#include "case.h"
int hit;
int main(void) {
  int j = 0;
#pragma omp parallel for linear(j : 2) num_threads(8)
  for (int i = 0; i < 8; i++) {
    if (j == 6)
      hit = 1;
  }
  observe(hit);
}
