// A task's private copy of a global is not the one that its callees see.
// native: gcc
// native: clang-19
#include "case.h"
int level, seen;
static int current(void) { return level; }
int main(void) {
  level = 1;
#pragma omp task private(level)
  {
    level = 2;
    seen = current();
  }
#pragma omp taskwait
  observe(seen);
}
