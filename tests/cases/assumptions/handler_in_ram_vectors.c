// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
int n;
void tick(void) {
  n++;  // @a
}
void (*ram_vectors[16])(void);
int main(void) {
  ram_vectors[3] = tick;
  observe(n);
}
