// Tasks are ordered through the addresses in their clauses, also by a task that does nothing else.
// native: gcc
// native: clang-19
#include "case.h"
int slots[4], idle;
int main(void) {
  int first = 0, second = 3;
  first = 1;
  second = 2;
#pragma omp parallel num_threads(3)
#pragma omp single
  {
#pragma omp task depend(out : slots[1])
    observe(usleep(50000) + 1);
#pragma omp task depend(in : slots[first]) depend(out : slots[second : 1])
    idle = 1;
#pragma omp task depend(iterator(k = 2 : second + 1), in : slots[k])
    observe(2);
#pragma omp taskwait
    observe(3);
  }
}
