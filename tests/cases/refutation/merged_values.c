// Where paths meet, a value is that of the path taken; in a cycle with two entries, it is unknown.
// check: why --from @taken --to @get => possible
// check: why --from @not_taken --to @get => impossible
// check: why --from @cycle --to @get => possible
// native: gcc -O2
#include "case.h"
int a, b, c;
void tangle(int i) {
  int w = 0;
  if (i > 0) goto second;
first:
  if (i > 0 && w == 1)
    c = 4; // keep @cycle
second:
  if (w++ == 0) goto first;
}
int main(void) {
  int i = input(), j = input(), v = 0;
  if (i > 0 && j > 0) v = 1;
  else if (i > 0) v = 2;
  if (v == 2 && j == 0)
    a = 1; // keep @taken
  if (v == 2 && j == 1)
    b = 2; // drop @not_taken
  tangle(i);
  observe(a + b + c); // @get
}
