// Accesses of one size overlap if they are less than that size apart.
// check: why --from @before --to @get => possible
// check: why --from @after --to @get => possible
// check: why --from @clear_before --to @get => impossible
// check: why --from @clear_after --to @get => impossible
// native: gcc -O2
#include "case.h"
struct __attribute__((packed, may_alias)) word { int v; };
char bytes[16];
int main(void) {
  int i = input();
  if (i < 0 || i > 2) return 0;
  char *p = bytes + 4 + i;
  ((struct word *)(p - 4))->v = -1; // drop @clear_before
  ((struct word *)(p + 4))->v = -1; // drop @clear_after
  ((struct word *)(p - 3))->v = -1; // keep @before
  ((struct word *)(p + 3))->v = -1; // keep @after
  observe(((struct word *)p)->v); // @get
}
