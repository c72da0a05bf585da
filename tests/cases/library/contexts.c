// setcontext goes back to getcontext, and makecontext's function runs.
// check: slice --call observe => has @again @inside
#include <ucontext.h>

#include "case.h"
ucontext_t start, outer, inner;
char stack[16384];
int rounds, seen;
static void body(void) { seen += 2; } // @inside
int main(void) {
  getcontext(&inner);
  inner.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  inner.uc_link = &outer;
  makecontext(&inner, body, 0);
  swapcontext(&outer, &inner);
  getcontext(&start);
  observe(seen);
  seen = 7; // @again
  if (rounds++ == 0) setcontext(&start);
}
