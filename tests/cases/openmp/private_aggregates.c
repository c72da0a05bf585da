// Arrays, also of variable length, and structs are copied in and reduced.
// native: gcc
// native: clang-19
#include "case.h"
int main(void) {
  int n = 0; n = 3; int v[n]; int r = 0; struct { int a, b; } s = {1, 2};
  v[1] = 4;
#pragma omp parallel firstprivate(v, s) num_threads(2) reduction(+ : r)
  r += v[1] + s.b;
  observe(r);
  long h[2][3] = {{0}};
#pragma omp parallel for reduction(+ : h[0:2][0:n]) num_threads(2)
  for (int i = 0; i < 6; i++) h[i / 3][i % 3] += i;
  observe(h[1][2]);
}
