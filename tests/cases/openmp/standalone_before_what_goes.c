// A directive that stands alone stays when the statement after it goes.
// native: gcc
// native: clang-19
#include "case.h"
int chain[16], idle;
int main(void) {
#pragma omp parallel for ordered(1) num_threads(4) schedule(static, 1)
  for (int i = 1; i < 16; i++) {
#pragma omp ordered depend(sink : i - 1)
    idle = i;
    chain[i] = chain[i - 1] + usleep(1000) + 1;
#pragma omp ordered depend(source)
    idle = 0;
  }
  observe(chain[15]);
}
