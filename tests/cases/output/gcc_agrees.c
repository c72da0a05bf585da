// Tests that every gcc passes as Clang does, and macros of mere hints, cost nothing.
// native: gcc
// native: clang-19
// check: reduce --call observe => lacks @idle @call
#include "case.h"
#if defined(__GNUC__) && (__GNUC__ > 3 || __GNUC_PREREQ(3, 4))
#define TRAILING(x) __builtin_ctz(x)
#else
#define TRAILING(x) portable(x)
#endif
#if __has_builtin(__builtin_expect) && __has_attribute(cold)
#define likely(x) __builtin_expect(!!(x), 1)
#define COLD __attribute__((cold))
#else
#define likely(x) (x)
#define COLD
#endif
int idle;
COLD static void rest(void) { idle = 2; }
int main(void) {
  idle = 1; // @idle
  rest(); // @call
  if (likely(__VERIFIER_nondet_int()))
    observe(TRAILING(8));
}
