// A result that is nonnull for gcc alone must not become 0.
// native: all
#include "case.h"
int c;
#if __GNUC__ >= 5
#define RNN __attribute__((returns_nonnull))
#else
#define RNN
#endif
RNN static int *f(void) {
  c++;
  return &c;
}
int main(void) {
  f();
  observe(c);
}
