// A `simd` loop leaves its counter's last value behind, and a scan passes partial sums on.
// native: gcc
#include "case.h"
int prefix[8];
int main(void) {
  int i = 0, sum = 0, running = 0, ended = 0;
#pragma omp simd reduction(+ : sum)
  for (i = 0; i < 8; i++)
    prefix[i] = 0;
  if (i == 8)
    ended = 1;
  running = 5;
#pragma omp parallel for reduction(inscan, + : running) num_threads(2)
  for (int k = 0; k < 8; k++) {
    running += k;
#pragma omp scan inclusive(running)
    prefix[k] = running;
  }
  observe(ended * 100 + prefix[7]);
}
