// The statement stays for its call. Its shift must not get a count that only a dropped statement made small.
// native: all
#include "case.h"
int total, count = 90;
static int next(void) { return ++total; }
int main(void) {
  count = 3;
  int bits = next() + (1 << count);
  observe(total);
}
