// check: slice --entry sorted --call observe => has @second; lacks @spare
// check: slice --entry from_null --call observe => has @distance
// check: slice --entry swapped --call observe => has @bytes
// check: slice --entry range --call observe => has @once
#include "case.h"
int a, b, c;
struct job { int *value, *other; };
static int compare(const void *left, const void *right) { return input(); }
void sorted(void) {
  struct job jobs[2] = {{&a, &c}, {&b, &c}};
  b = input(); // @second
  c = input(); // @spare
  qsort(jobs, 2, sizeof jobs[0], compare);
  observe(*jobs[0].value);
}
void from_null(void) {
  long handle = (char *)&a - (char *)0;
  a = input(); // @distance
  observe(*(int *)((char *)0 + handle));
}
void swapped(void) {
  unsigned long word = __builtin_bswap64((unsigned long)&a);
  a = input(); // @bytes
  observe(*(int *)__builtin_bswap64(word));
}
void range(void) {
  int count = 4, all[4] = {[0 ... 3] = count++}, seen = 0;
  if (count == 5)
    seen = 1; // @once
  observe(seen);
}
