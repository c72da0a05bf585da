// Without cli and sti, the handler can observe 1.
#include "case.h"
// check: slice --call observe --interrupt isr => has @a @b
int n, m;
void isr(void) {
  observe(n);
}
int main(void) {
  asm volatile("cli");  // @a
  n = 1;
  n = 0;
  asm volatile("sti");  // @b
}
