// Operands of clauses, also of nested and combined directives, stay right.
// native: gcc
// native: clang-19
#include "case.h"
#include <omp.h>
static int calls;
static int next(void) { return ++calls; }
int owner[8], squares[8];
int main(void) {
  int chunk = 0, step = 0, grain = 0, last = 0, j = 0, serial = 0;
  double *aligned = 0;
  chunk = 2;
  step = 2;
  grain = 4;
  serial = 1;
  aligned = aligned_alloc(64, 64);
#pragma omp parallel num_threads(2)
  {
#pragma omp for schedule(static, chunk + 1) linear(j : step + 1)
    for (int i = 0; i < 8; i++)
      owner[i] = omp_get_thread_num() * 100 + j;
#pragma omp single
#pragma omp taskloop grainsize(grain) final(serial) priority(next()) lastprivate(last)
    for (int i = 0; i < 8; i++)
      last = i;
  }
#pragma omp parallel for simd aligned(aligned : 64) if (parallel : serial) num_threads(next())
  for (int i = 0; i < 8; i++)
    squares[i] = i * i;
  observe(owner[4]);
  observe(last + squares[3] + calls);
}
