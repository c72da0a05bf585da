// Each thread starts with a fresh private copy, at any iteration.
// native: gcc
// native: clang-19
#include "case.h"
int hit;
int main(void) {
  int fresh = 1;
#pragma omp parallel for firstprivate(fresh) num_threads(2) schedule(static)
  for (int i = 0; i < 8; i++) {
    if (fresh && i == 4)
      hit = 1;
    fresh = 0;
  }
  observe(hit);
}
