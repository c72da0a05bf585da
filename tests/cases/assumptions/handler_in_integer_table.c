// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
int n;
void tick(void) {
  n++;  // @a
}
__attribute__((section(".vectors"))) const unsigned long tab[] = {0, (unsigned long)tick + 1};
int main(void) {
  observe(n);
}
