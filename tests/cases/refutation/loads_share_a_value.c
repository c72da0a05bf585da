// Two loads of one address agree, unless a store that may hit it comes between.
// check: why --from @same --to @get_same => impossible
// check: why --from @changed --to @get_changed => possible
// check: why --from @in_a_call --to @get_in_a_call => possible
// native: gcc -O2
#include "case.h"
int a[3], x, y, z;
void set_byte(char *p) { *p = 0; }
int main(void) {
  int i = input(), j = input();
  if (i < 0 || j < 0) return 0;
  a[j] = input();
  if (a[i] == 1)
    x = 1; // drop @same
  if (a[i] != 1) observe(x); // @get_same
  if (a[i] == 1)
    y = 1; // keep @changed
  a[j] = 2;
  if (a[i] != 1) observe(y); // @get_changed
  if (a[i] == 2)
    z = 1; // keep @in_a_call
  set_byte((char *)&a[j]);
  if (a[i] != 2) observe(z); // @get_in_a_call
}
