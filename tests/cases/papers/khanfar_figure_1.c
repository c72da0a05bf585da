// Examples 1 and 2: statement 4 depends on 3 alone; statement 7 on 5, which the goto makes decide.
// check: controls --at @4 => has @3; lacks @5 @6 @9
// check: controls --at @7 => has @3 @5 @6; lacks @9
#include "case.h"
int x, y, h;
int main(void) {
  if (input()) { // @3
    x = x + 1; // @4
    if (input()) // @5
      goto l1; // @6
    y = y + 1; // @7
  }
  x = x + 2;
  if (input()) { // @9
    x = x + 3;
  l1:
    y = y + 2;
  }
  h = 10;
}
