// gcc evaluates arguments from the right, and clang from the left.
#include "case.h"
int shared;
int set(void) {
  shared = 5; // keep
  return 0;
}
int first(int a, int b) { return a; }
int main(void) {
  shared = 1;
  observe(first(shared, set()));
}
