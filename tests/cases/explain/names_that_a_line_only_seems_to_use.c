// Another member, another variable of the same name, and a write that may not happen leave a variable's value alone.
// check: slice --at @other_member:options.level => has @level; lacks @verbose
// check: why --from @other_member:options.level --to @shown --follow values => possible
// check: why --from @own --to @namesake:n => possible
// check: why --from @first --to @either:a => possible
// check: why --from @default --to @scan:&port => possible
// check: slice --at @either:a --forward => lacks @first
// check: slice --at @copied:heap.peak => has @counts @copied
// check: slice --at @copied:heap.used --forward => has @peak
#include "case.h"
struct { long used, peak; } heap;
static void *allocate(long size) {
  heap.used += size; // @counts
  heap.peak = heap.used; // @copied
  return malloc(size);
}
struct { int level, verbose; } options;
int a, b;
static void add(int *out) {
  int n = input(); // @own
  *out += 1; // @namesake
  observe(n);
}
int main(void) {
  options.level = input(); // @level
  options.verbose = input(); // @verbose
  observe(options.verbose); // @other_member
  observe(options.level); // @shown
  int n = 0;
  add(&n);
  int *p = input() ? &a : &b;
  a = input(); // @first
  *p = 1; // @either
  int port = input(); // @default
  scanf("%d", &port); // @scan
  free(allocate(4));
  observe(heap.peak); // @peak
  return n + a + port;
}
