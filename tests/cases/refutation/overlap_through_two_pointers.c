// Pointers that differ may still lead to the same bytes, unless both are aligned.
// check: why --from @packed --to @get_packed => possible
// check: why --from @aligned --to @get_aligned => impossible
// native: gcc -O2
#include "case.h"
typedef int __attribute__((aligned(1), may_alias)) loose;
char bytes[8];
int words[2];
int main(void) {
  loose *p = (loose *)(input() > 0 ? bytes + 1 : bytes), *q = (loose *)(input() > 1 ? bytes + 1 : bytes);
  *p = 0x01020304; // keep @packed
  if (p != q) observe(*q); // @get_packed
  int *r = input() > 0 ? words + 1 : words, *s = input() > 1 ? words + 1 : words;
  *r = 5; // drop @aligned
  if (r != s) observe(*s); // @get_aligned
}
