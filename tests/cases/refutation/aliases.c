// Two names may be one object.
// check: why --from @value --to @get => possible
// check: why --from @address --to @get => possible
// native: gcc -O0
#include "case.h"
int first, a, b;
extern int second __attribute__((alias("first")));
int main(void) {
  first = 1;
  second = 2;
  if (first == 2)
    a = 1; // @value
  int *p = &first, *q = &second;
  if (p == q)
    b = 2; // @address
  observe(a + b); // @get
}
