// The size of a team decides how often a region runs.
// native: gcc
// native: clang-19
// check: slice --at @counted => has @size @set
#include "case.h"
#include <omp.h>
int main(void) {
  int wanted = 0, count = 0;
  omp_set_num_threads(5); // @set
#pragma omp parallel
  observe(1);
  wanted = 3; // @size
#pragma omp parallel num_threads(wanted) reduction(+ : count)
  count++;
  observe(count); // @counted
}
