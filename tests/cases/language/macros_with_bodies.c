#include "case.h"
#define FOR_EACH(i, n) for (int i = 0; i < (n); i++)
#define TWO_STEPS a++; b++
#define DECLARE(name) int name = 4; int name##_too = 5;
#define GETTER(name) static int get_##name(void) { return name; }
#define EMPTY
int a, b, c, d;
GETTER(a)
GETTER(c)
int main(void) {
  DECLARE(local)
  FOR_EACH(i, 3) {
    a += i; // keep
    c += i; // drop
  }
  if (input() > 0) TWO_STEPS;
#ifdef NEVER
  it's not C
#else
  EMPTY d = 1;
#define LATE 2
#endif
  if (input() > 0)
    if (input() > 1)
      b += LATE; // keep
    else
      c--; // drop
  else
    b += local; // keep
  observe(get_a() * 100 + b);
}
