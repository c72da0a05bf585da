// A jump out of a callee skips a kept store, so it stays. What only its message needs goes.
// check: reduce --call observe --preserve errors => has @jump @call; lacks @message
#include <setjmp.h>
#include <stdio.h>

#include "case.h"
static jmp_buf back;
static int x;
static void fail(int code) {
  printf("%d\n", code); // @message
  longjmp(back, 1); // @jump
}
static void step(void) {
  x = 1;
  if (input()) fail(3); // @call
  x = 2;
}
int main(void) {
  if (!setjmp(back)) step();
  observe(x);
}
