// Two tests of one input agree, for all its values.
// check: verify --asserts => holds
#include "case.h"
int main(void) {
  int n = input(), taken = 0;
  if (n > 100) taken = 1;
  if (n > 200) assert(taken);
}
