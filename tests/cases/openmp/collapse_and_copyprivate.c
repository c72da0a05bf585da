// The counters of collapsed loops are copied out, and a `single` broadcasts its value.
// native: gcc
// native: clang-19
#include "case.h"
#include <omp.h>
int g[4][4];
int main(void) {
  int i, j, n = 0, m = 0, last = 0, k = 1;
  n = 4; m = 3;
#pragma omp parallel for collapse(2) lastprivate(i, j, last) num_threads(3)
  for (i = 0; i < n; i++)
    for (j = 0; j < m; j++) { last = i * j; g[i][j] = 1; }
  observe(i * 100 + j * 10 + last);
#pragma omp parallel num_threads(2) default(none) shared(g) firstprivate(k)
  {
    int v = 0;
#pragma omp single copyprivate(v)
    v = k + 4;
    g[0][omp_get_thread_num()] = v;
  }
  observe(g[0][1]);
}
