// Bit-fields, unions, strings, variadic arguments and arrays of variable length are exact.
// check: verify --asserts => holds
#include "case.h"
struct flags { unsigned ready : 1; int level : 5; unsigned long long wide : 40; } set = {1, -3, 1ULL << 39};
union word { unsigned long long all; unsigned char bytes[8]; };
static long sum(int count, ...) {
  va_list list;
  long total = 0;
  va_start(list, count);
  while (count-- > 0) total += va_arg(list, int);
  va_end(list);
  return total;
}
int main(void) {
  struct flags local;
  local.level = 17;
  char text[8] = "ab", copy[8];
  union word it = {.all = 0x0102030405060708}, other = it;
  int rows = 3, grid[rows][rows + 1];
  grid[2][3] = 7;
  memcpy(copy, text, sizeof text);
  assert(set.ready && set.level == -3 && set.wide >> 39 == 1 && local.level == -15);
  assert(strlen(copy) == 2 && copy[7] == 0 && other.bytes[1] == 7 && sum(3, 1, -2, 4) == 3);
  assert(&grid[2][3] - &grid[2][0] == 3 && sizeof grid == 48 && grid[2][3] == 7 && __builtin_popcount(rows) == 2);
}
