// A combiner reads a member that nothing else does.
// native: gcc
// native: clang-19
#include "case.h"
struct peak {
  int height, at;
};
#pragma omp declare reduction(highest : struct peak : omp_out = omp_in.height > omp_out.height ? omp_in : omp_out) \
    initializer(omp_priv = {-1, -1})
int main(void) {
  struct peak peaks[2] = {{-1, -1}, {-1, -1}};
#pragma omp parallel for reduction(highest : peaks[0 : 2]) num_threads(8)
  for (int i = 0; i < 8; i++) {
    peaks[1].height = i == 5 ? 9 : 1;
    peaks[1].at = i;
  }
  observe(peaks[1].at);
}
