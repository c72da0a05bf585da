// A macro calls a function for gcc alone, and that reads a global.
// native: gcc
// native: clang-19
// check: slice --call observe => where any("differs between compilers" in it["message"] for it in assumptions)
#include "case.h"
static int stride;
static int slow_add(int *p) { return *p += stride; }
#define GCC_VERSION (__GNUC__ * 100 + __GNUC_MINOR__)
#if GCC_VERSION >= 500
#define ADD(p) slow_add(p)
#else
#define ADD(p) (++*(p))
#endif
#define TWICE(p) (ADD(p), ADD(p))
int x;
static void prepare(void) { stride = 3; }
static void work(void) { TWICE(&x); }
int main(void) {
  prepare();
  work();
  observe(x);
}
