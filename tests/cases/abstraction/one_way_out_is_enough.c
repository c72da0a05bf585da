// Of three free tests that lead to the same place, one stays. The last has a store before it, and is not spare.
// check: reduce --call observe --preserve errors --barrier @far => has @last
// check: slice --call observe --preserve errors --barrier @far => where len(choices) == 2
#include "case.h"
int main(void) {
  int x = 0;
  int *a = input() ? &x : input() ? 0 : &x + 1; // @far
  if (a == 0) goto out;
  if (a == &x + 2) goto out;
  if (a == &x + 3) goto out;
  x = 1;
  if (a == &x) goto out; // @last
  x = 2;
out:
  observe(x);
}
