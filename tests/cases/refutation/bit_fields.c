// A store to a bit-field spares its neighbours, and cuts its own value short.
// check: why --from @neighbour --to @get => possible
// check: why --from @cut --to @get => possible
// native: gcc -O2
#include "case.h"
struct { unsigned low : 3; int high : 3; } s[3];
int x;
int main(void) {
  int i = input(), seven = 7;
  if (i < 0) return 0;
  s[i].low = 5; // keep @neighbour
  if ((s[i].high = seven) == -1 && s[i].high != 7)
    x = 1; // keep @cut
  observe(s[i].low + x); // @get
}
