// A loop's pragma goes with it, also across a comment.
// native: gcc
// native: clang-19
#include "case.h"
int idle[8];
int main(void) {
#pragma GCC ivdep
  /* No two iterations touch the same element. */

  for (int i = 0; i < 8; i++)
    idle[i] = i;
  observe(1);
}
