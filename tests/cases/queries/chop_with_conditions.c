// A source also matters by keeping a statement from running.
// check: chop --from @off --to @sink => has @off @test @never @sink
// check: chop --from @test --to @sink => has @never @sink
// check: slice --at @off --forward => has @never @sink
// check: chop --from @source --to @apart => lacks @positive @negative
// check: chop --from @source --to @apart --precision witness => has @positive @negative
#include "case.h"
int main(void) {
  int z = 0, passed = 0, arrived = 0;
  int on = 0; // @off
  if (on)     // @test
    z = 1;    // @never
  observe(z); // @sink
  int sign = input();
  int value = 7; // @source
  if (sign > 0)
    passed = value; // @positive
  if (sign < 0)
    arrived = passed; // @negative
  observe(arrived);   // @apart
}
