// A detached task ends only when its event is fulfilled.
// native: gcc
// native: clang-19
#include "case.h"
#include <omp.h>
int x;
int main(void) {
  omp_event_handle_t ev;
#pragma omp parallel num_threads(2)
#pragma omp single
  {
#pragma omp task detach(ev)
    x = 1;
    omp_fulfill_event(ev);
#pragma omp taskwait
  }
  observe(x);
}
