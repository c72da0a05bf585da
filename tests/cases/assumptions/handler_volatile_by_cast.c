// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
int n;
void tick(void) {
  n++;  // @a
}
int main(void) {
  observe(*(volatile int *)&n);
}
