// Z3 finds the one input that fails.
// check: verify --asserts => where verdict == "violated" and trace[0]["inputs"][0]["value"] == 41152
#include "case.h"
int main(void) {
  unsigned n = input();
  assert(n * 3 != 123456);
}
