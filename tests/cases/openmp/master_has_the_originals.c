// The master's thread-local variables are those of the thread that began the region.
// native: gcc
// native: clang-19
#include "case.h"
#include <omp.h>
_Thread_local int local;
int marked, copied, from_master, from_other;
#pragma omp threadprivate(marked, copied)
int main(void) {
  local = 1;
  marked = 2;
  copied = 3;
#pragma omp parallel num_threads(2) copyin(copied)
  {
#pragma omp master
    {
      from_master = local + marked;
      local = 4;
    }
    if (omp_get_thread_num() == 1) {
      from_other = copied;
      marked = 5;
    }
  }
  marked = 6;
#pragma omp parallel num_threads(2)
  if (omp_get_thread_num() == 1)
    from_other += marked * 10;
  observe(from_master);
  observe(from_other);
  observe(local);
}
