// A source also has influence by keeping the target from running, unless no value of it would help.
// check: why --from @register --to @by_register => possible
// check: why --from @initial --to @by_initial => possible
// check: why --from @call --to @by_call => possible
// check: why --from @pointer --to @by_pointer => possible
// check: why --from @test --to @by_test => possible
// check: why --from @register --to @never => impossible
// check: why --from @store --to @never_either => impossible
#include "case.h"
int mode = 0; // @initial
int done, cell, level;
void finish(void) { done = 1; }
int main(void) {
  int x = 0; // @register
  if (x)
    observe(1); // @by_register
  if (mode)
    observe(2); // @by_initial
  finish(); // @call
  if (!done)
    observe(3); // @by_call
  int *p = &cell; // @pointer
  *p = 1;
  if (!cell)
    observe(4); // @by_pointer
  int n = input();
  if (n > 0) // @test
    if (n < 0)
      observe(5); // @by_test
  if (x > 1 && x < 1)
    observe(6); // @never
  level = input(); // @store
  if (level > 1 && level < 1)
    observe(7); // @never_either
}
