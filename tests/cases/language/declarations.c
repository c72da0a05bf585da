// check: reduce --call observe => has @fill; lacks @idle
#include "case.h"
__extension__ static long long unused_wide = 1;
__attribute__((unused)) static int *first, second = 2, (*third)(void), fourth[2] = {3, 4};
struct tagged { int value; } only_for_its_type;
enum { SIZE = sizeof fourth / sizeof fourth[0] } only_for_its_constant;
static int length(void) { return input() + 2; }
int main(void) {
  int n = length(), spare = 5, row[n];
  const int fixed = 3;
  int sized[] = {spare, 1, 2};
  __auto_type copy = n;
  typedef int line[n];
  struct tagged t = {SIZE};
  for (int i = 0, j = 9; i < n; i++, j--) row[i] = i; // @fill
  unused_wide++; // @idle
  observe(row[n - 1] + sizeof sized + sizeof(line) + t.value + second + sizeof copy + sizeof fixed);
}
