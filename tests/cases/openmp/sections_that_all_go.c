// A `sections` stays for its clause or its barrier, and gcc wants a section in it.
// native: gcc
// native: clang-19
#include "case.h"
int calls, idle, flag;
static int next(void) { return ++calls; }
int main(void) {
#pragma omp parallel sections num_threads(next())
  {
#pragma omp section
    idle = 1;
#pragma omp section
    idle = 2;
  }
#pragma omp parallel num_threads(2)
  {
#pragma omp master
    flag = usleep(20000) + 1;
#pragma omp sections
    { idle = 3; }
    observe(flag + calls);
  }
}
