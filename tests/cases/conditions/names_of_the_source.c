// A value without an equation goes by its name in the source. With no name, it is left out.
// check: why --from @set --to @field => where condition == "options.loud != 0"
// check: why --from @set --to @quotient => where condition == "n / d > 2"
// check: why --from @set --to @named => where condition == "length > 2"
// check: why --from @set --to @nameless => where condition == "n > 0"
// check: why --from @set --to @either => where condition == "1"
// check: why --from @inside --to @parameter => where condition == "level > 3"
// check: why --from @set --to @bytes => where condition == "(char *)p + 4 == q"
#include "case.h"
struct { unsigned loud : 1; } options;
int x, y, *somewhere(void);
void report(int level) {
  int copy = y; // @inside
  if (level > 3)
    y = copy; // @parameter
}
int main(void) {
  int n = input(), d = input(), *p = somewhere(), *q = somewhere();
  options.loud = input();
  x = 1; // @set
  if (options.loud)
    y = x; // @field
  if (n / d > 2)
    y = x; // @quotient
  long length = (q - p) + 1;
  if (length > 2)
    y = x; // @named
  if (n > 0 && q - p > 2)
    y = x; // @nameless
  if (n > 0 || q - p > 2)
    y = x; // @either
  if (p + 1 == q)
    y = x; // @bytes
  void (*indirect)(int) = report;
  indirect(n);
  indirect(d);
}
