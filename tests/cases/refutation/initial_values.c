// An initialiser tells a value only if it is of just the bytes that are read.
// check: why --from @listed --to @get => impossible
// check: why --from @omitted --to @get => impossible
// check: why --from @part --to @get => possible
// check: why --from @field --to @get => possible
// check: why --from @negative_zero --to @get => possible
// check: why --from @overridden --to @get => possible
// native: clang-19 -O2
#include "case.h"
// Its address is taken, so constant propagation leaves the table to the solver.
int table[3] = {1, 2}, *to_table = table;
union { int i; char c[4]; } u = {256};
union { struct { int on : 2; } bits; char c; } flags = {{1}};
union { double d; long l; } zero = {-0.0};
struct pair { int first, second; };
struct { struct pair p; } twice = {.p = (struct pair){1, 2}, .p.first = 3};
int a, b, c, d, e, f;
int main(void) {
  if (table[1] != 2)
    a = 1; // @listed
  if (table[2] != 0)
    b = 2; // @omitted
  if (u.c[1] == 1)
    c = 4; // @part
  if (flags.c == 1)
    d = 8; // @field
  if (zero.l != 0)
    e = 16; // @negative_zero
  if (twice.p.first == 3)
    f = 32; // @overridden
  observe(a + b + c + d + e + f); // @get
}
