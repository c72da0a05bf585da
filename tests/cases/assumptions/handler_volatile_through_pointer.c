// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
struct D {
  volatile int n;
} d;
struct D *const p = &d;
void tick(void) {
  p->n++;  // @a
}
int main(void) {
  observe(p->n);
}
