// gcc has its own definitions of functions, and a constructor.
// native: gcc
// native: clang-19
#include "case.h"
static int base, start;
static int twice(int value) { return 2 * value; }
#if __has_builtin(__builtin_bitreverse32)
static int mix(int value) { return value; }
#define OFFSET() 0
#else
static int helper(void) { return base; }
static int mix(int value) { return twice(value) + helper(); }
static int OFFSET(void) { return start; }
static int seed = 100;
#endif
static int initial = 9;
int early;
#if !defined __clang__
__attribute__((constructor)) static void setup(void) { early = initial; }
#endif
static void show(void) { observe(OFFSET()); }
int main(void) {
  base = 5;
  start = 6;
  observe(mix(4) + early);
  show();
}
