// A macro passes its arguments on to gcc alone.
// native: gcc
// native: clang-19
#include "case.h"
#ifdef __clang__
#define GCC_ONLY(...)
#else
#define GCC_ONLY(...) __VA_ARGS__
#endif
static int k;
static int base(void) { return k; }
GCC_ONLY(static int extra(void) { return base(); })
int idle;
struct s { int a;
#ifndef __clang__
  char pad[sizeof idle];
#endif
};
static int get(void) { int r = 0; GCC_ONLY(r = extra();) return r; }
int main(void) { k = 4; observe(get() + sizeof(struct s)); }
