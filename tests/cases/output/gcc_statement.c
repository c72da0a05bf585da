// Only gcc's version of a function matters to the criterion.
// native: gcc
// native: clang-19
#include "case.h"
int level, copy, flag;
static void report(int value) {
#ifndef __clang__
  observe(value + level);
#endif
}
static void update(void) {
#if defined(__clang__)
  flag = 1;
#else
  copy = level;
#endif
}
int main(void) {
  flag = 7;
  level = 2;
  report(40);
  level = 3;
  update();
  observe(copy * 10 + flag);
}
