// The bounds of a section decide what is reduced.
// native: gcc
// native: clang-19
#include "case.h"
int main(void) {
  int from = 0, length = 1;
  int *sums = calloc(8, sizeof *sums);
  from = 2;
  length = 4;
#pragma omp parallel for reduction(* : sums[from : length]) num_threads(4)
  for (int i = 0; i < 8; i++)
    sums[2 + i % 4] = 5;
  observe(sums[5]);
  int counts[4] = {0}, bins = 1;
  bins = 4;
#pragma omp parallel for reduction(+ : counts[:bins]) num_threads(4)
  for (int i = 0; i < 80; i++)
    counts[i % 4]++;
  observe(counts[3]);
}
