// The two stores race, and one can undo the other: a compiler may rewrite the whole run of bit-fields,
// as clang -O0 does.
// check: slice --races => has @worker @main
// check: why --from @worker --to @seen => possible
#include "case.h"
static struct { unsigned ready : 1, count : 20, done : 1; } state;
static void *work(void *unused) {
  state.ready = 1; // @worker
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  state.done = 1; // @main
  pthread_join(t, 0);
  observe(state.done); // @seen
}
