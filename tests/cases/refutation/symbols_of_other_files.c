// Another file may replace what is weak, and change what it defines itself.
// check: why --from @weak_variable --to @get => possible
// check: why --from @weak_function --to @get => possible
// check: why --from @absent --to @get => possible
// check: why --from @declared --to @get_declared => possible
// check: why --from @constant --to @get_constant => impossible
// check: why --from @strong --to @get => impossible
#include "case.h"
__attribute__((weak)) int verbose = 0;
__attribute__((weak)) int hook(void) { return 0; }
__attribute__((weak)) extern int optional;
extern int phase;
extern const int version;
void step(void);
// Its address is taken, so constant propagation leaves `quiet` to the solver.
int quiet = 0, *to_quiet = &quiet, a, b, c, d, e, f;
int main(void) {
  if (verbose)
    a = 1; // @weak_variable
  if (hook())
    b = 1; // @weak_function
  if (!&optional)
    c = 1; // @absent
  if (quiet)
    d = 1; // @strong
  observe(a + b + c + d); // @get
  if (phase == 0)
    e = 1; // @declared
  if (version == 0)
    f = 1; // @constant
  step();
  if (phase != 0) observe(e); // @get_declared
  if (version != 0) observe(f); // @get_constant
}
