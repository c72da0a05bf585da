// A header has macros and functions for gcc alone, and includes another.
// native: gcc
// native: clang-19
#include "case.h"
static int scale, shift, traced;
static void trace(int value) { traced = value; }
#include "compiler.h"
static void work(int value) { TRACE(value + shift); }
int main(void) {
  scale = 3;
  shift = 4;
  work(1);
  observe(scaled(2) + traced);
}
