// Each call has its own parameters and locals, at addresses of its own.
// check: why --from @deep --to @get => possible
// check: why --from @outer --to @get_local => possible
// native: gcc -O2
#include "case.h"
int a;
void descend(int depth, int *above) {
  int local = 0;
  if (depth == 0) {
    a = 1; // keep @deep
    if (above != &local)
      *above = 2; // keep @outer
    return;
  }
  descend(depth - 1, &local);
  observe(a); // @get
  if (local != 0) observe(local); // @get_local
}
int main(void) { descend(1, 0); }
