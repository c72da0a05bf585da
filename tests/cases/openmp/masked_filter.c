// A filter chooses the thread.
// native: gcc
// native: clang-19
// check: slice --call observe => has @filter
#include "case.h"
#include <omp.h>
int main(void) {
  int who = 0, first = -1, second = -1, other = 0;
  who = 2; // @filter
  other = 1;
#pragma omp parallel num_threads(4)
  {
#pragma omp masked filter(who)
    first = omp_get_thread_num();
  }
#pragma omp parallel masked filter(other) num_threads(4)
  second = omp_get_thread_num();
  observe(first * 10 + second);
}
