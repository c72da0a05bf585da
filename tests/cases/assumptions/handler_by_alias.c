// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless tick
#include "case.h"
int n;
void tick(void) {
  n++;  // @a
}
void TIM2_IRQHandler(void) __attribute__((alias("tick")));
int main(void) {
  observe(n);
}
