// Pragmas outside functions keep what they name or stand before.
// native: gcc
// native: clang-19
#include "case.h"
int table[4], counter;
#pragma omp declare target(table)
#pragma omp threadprivate(counter)
#pragma omp declare simd uniform(scale)
static int scaled(int value, int scale) { return value * scale; }
int after = 2;
static int fast(void) { return 1; }
#pragma omp declare variant(fast) match(construct = {parallel})
static int slow(void) { return 2; }
int main(void) {
  static int own;
#pragma omp threadprivate(own)
  table[0] = scaled(1, 2) + slow() + own;
  observe(after);
}
