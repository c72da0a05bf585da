// Source and target may run in different passes of the loop, but under the same test.
// check: why --from @set --to @get => where condition == "i < 40"
#include "case.h"
int main(void) {
  int sum = 0;
  for (int i = input(); i < 40; i++) {
    observe(sum); // @get
    sum += input(); // @set
  }
}
