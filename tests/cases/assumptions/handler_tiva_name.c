// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless SysTickHandler
#include "case.h"
int n;
void SysTickHandler(void) {
  n++;  // @a
}
int main(void) {
  observe(n);
}
