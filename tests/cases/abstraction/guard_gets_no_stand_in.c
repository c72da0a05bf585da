// The test that guards the criterion stays, though its call would suit a stand-in.
// check: slice --call observe --preserve errors --distance 0 => where not any(it["kind"] == "calls" and it["line"] == @guard for it in choices)
#include "case.h"
static int first(void) {
  if (input()) observe(1);
  return 0;
}
static int second(void) { return 1; }
int main(void) {
  int (*ask)(void) = input() ? first : second;
  if (ask()) return 0; // @guard
  observe(2);
}
