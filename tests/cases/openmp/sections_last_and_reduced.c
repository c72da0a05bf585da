// The last section gives `lastprivate` its value, even if it does nothing to it.
// native: gcc
// native: clang-19
#include "case.h"
int idle;
int main(void) {
  int last = 1, sum = 10, inner = 0;
#pragma omp parallel sections firstprivate(last) lastprivate(last) reduction(+ : sum) num_threads(3)
  {
    sum += 2;
#pragma omp section
    idle = 1;
#pragma omp section
    last += 4;
  }
#pragma omp parallel num_threads(1)
#pragma omp sections lastprivate(inner)
  {
#pragma omp section
    inner = 3;
#pragma omp section
    inner *= 2;
  }
  observe(last * 1000 + sum * 10 + inner);
}
