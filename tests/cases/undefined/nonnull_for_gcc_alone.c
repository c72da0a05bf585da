// A parameter that is nonnull for gcc alone must not become 0.
// native: all
#include "case.h"
int c;
#if defined __GNUC__ && !defined __clang__
#define ASSUME(x)                      \
  do {                                 \
    if (!(x)) __builtin_unreachable(); \
  } while (0)
#define NN __attribute__((nonnull))
#else
#define ASSUME(x) __builtin_assume(x)
#define NN
#endif
NN static void f(int *p) {
  c++;
}
int main(void) {
  int x;
  f(&x);
  observe(c);
}
