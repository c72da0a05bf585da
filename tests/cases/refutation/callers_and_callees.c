// A parameter has the value of some call, and a result that of its own call.
// check: why --from @no_caller --to @get => impossible
// check: why --from @by_pointer --to @get => possible
// check: why --from @results --to @get => possible
// check: why --from @no_result --to @get => impossible
// native: gcc -O2
#include "case.h"
int a, b, c, d, count;
void mark(int n) {
  if (n == 3)
    a = 1; // drop @no_caller
  if (n == 2)
    b = 2; // keep @by_pointer
}
int next(void) { return ++count; }
int main(void) {
  void (*indirect)(int) = mark;
  mark(1);
  indirect(2);
  int first = next(), second = next();
  if (first != second)
    c = 4; // keep @results
  if (second != 2)
    d = 8; // drop @no_result
  observe(a + b + c + d); // @get
}
