// What a program needs to run without the explorer. Observations go to standard error.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void observe(int value) { dprintf(2, "observed %d\n", value); }

// INPUTS has a digit for each input, and is repeated as needed. As in the explorer, 0 to 3 stand for -1 to 2.
int __VERIFIER_nondet_int(void) {
  static _Atomic size_t taken;
  const char* digits = getenv("INPUTS");
  return digits[taken++ % strlen(digits)] - '1';
}

void __VERIFIER_assume(int holds) {
  if (!holds) exit(0);
}

// Weak, since a verification task defines its own.
__attribute__((weak)) void reach_error(void) { abort(); }
