// A reduction that a function declares goes or stays with that function.
// native: gcc
// native: clang-19
#include "case.h"
static int bias;
static int zero(void) { return bias; }
static int add(int a, int b) { return a + b; }
static int larger(int a, int b) { return a > b ? a : b; }
int unused(void) {
  typedef int cell;
  cell most = 0;
#pragma omp declare reduction(top : cell : omp_out = larger(omp_out, omp_in))
#pragma omp parallel reduction(top : most)
  most = 1;
  return most;
}
int main(void) {
  int sum = 0;
#pragma omp declare reduction(plus : int : omp_out = add(omp_out, omp_in)) initializer(omp_priv = zero())
  unused();
  bias = 10;
#pragma omp parallel num_threads(2)
#pragma omp single
#pragma omp taskgroup task_reduction(plus : sum)
  {
#pragma omp task in_reduction(plus : sum)
    sum += 1;
  }
  observe(sum > 0);
  sum = 0;
#pragma omp parallel reduction(plus : sum) num_threads(2)
  sum += 1;
  observe(sum);
}
