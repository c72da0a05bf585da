// A handler that nothing calls stays, or an assumption names it.
// check: slice --call observe => has @a; unless TIM2_IRQHandler
#include "case.h"
int n;
void TIM2_IRQHandler(void) {
  n++;  // @a
}
void selftest(void) {
  TIM2_IRQHandler();
}
int main(void) {
  observe(n);
}
