// check: slice --at @sum => has @add @scale @start; lacks @hidden @private
// check: slice --at @once => has @single @barrier @critical; lacks @add
// check: slice --at @counted => has @count
// check: slice --at @tasked => has @task
#include "case.h"
int main(void) {
  int scale, scratch, sum, once = 0, total = 0, count = 0, tasked = 0, i;
  scale = 3; // @scale
  scratch = 1; // @hidden
  sum = 5; // @start
#pragma omp parallel for firstprivate(scale) private(scratch) reduction(+ : sum)
  for (i = 0; i < 8; i++) {
    scratch = 2; // @private
    sum += i * scale; // @add
#pragma omp atomic // @count
    count++;
  }
  observe(sum); // @sum
  observe(count); // @counted
#pragma omp parallel
  {
#pragma omp single nowait
    once = 1; // @single
#pragma omp barrier // @barrier
#pragma omp critical
    total += once; // @critical
  }
  observe(total); // @once
#pragma omp task shared(tasked)
  tasked = 1; // @task
#pragma omp taskwait
  observe(tasked); // @tasked
}
