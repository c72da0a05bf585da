// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
volatile int n;
static void inc(volatile int *p) {
  ++*p;  // @a
}
void tick(void) {
  inc(&n);
}
int main(void) {
  observe(n);
}
