// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
volatile char b[8];
void tick(void) {
  memset((void *)b, 1, 8);  // @a
}
int main(void) {
  observe(b[0]);
}
