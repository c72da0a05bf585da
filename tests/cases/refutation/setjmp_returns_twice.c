// Both arms of a test of setjmp run in one call.
// check: why --from @set --to @get => possible
// native: gcc -O2
#include "case.h"
jmp_buf back;
int stage, a;
void fail(void) { stage = 1; longjmp(back, 1); }
int main(void) {
  int again = setjmp(back);
  if (!again && stage == 0) {
    a = 1; // keep @set
    fail();
  }
  if (again && stage == 1) observe(a); // @get
}
