// Under a weak memory model these order the accesses of x and y, though their values are of no use. A relaxed
// store does not.
// check: slice --call observe --weak-memory => has @update @assembly; lacks @relaxed
// check: slice --call observe => lacks @update @assembly @relaxed
// check: slice --call observe => where any("sequential consistency" in it["message"] and it["line"] == @update for it in assumptions)
// check: why --from @update --to @see --weak-memory => possible
// check: why --from @update --to @see => impossible
#include "case.h"
volatile int x, y;
atomic_int dummy, statistic;
static void *work(void *unused) {
  x = 1;
  atomic_fetch_add(&dummy, 0); // @update
  atomic_store_explicit(&statistic, 1, memory_order_relaxed); // @relaxed
  observe(y); // @see
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  y = 1;
  __asm__ volatile("lock; addl $0, (%rsp)"); // @assembly
  observe(x);
}
