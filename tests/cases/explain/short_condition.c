// Each part of a condition has its place. What is implied goes, as do checks for errors and the ends of other loops.
// check: why --from @set --to @see => where [(p["text"], p["line"]) for p in condition_parts] == [("size > 10", @large), ("mode == 2", @mode)]
// check: why --from @set --to @see => where not condition_is_whole and "c.status" in smtlib and sorted(example) == ["mode", "size"]
// check: why --from @many --to @last => where len(condition_parts) == 6 and condition == " && ".join(p["text"] for p in condition_parts)
#include "case.h"
int main(void) {
  int size = input(), mode = input(), status = input(), rounds = input(), value = 0;
  if (status < 0)
    exit(1);
  while (rounds > 0)
    rounds = input();
  if (size > 0)
    if (size > 10) // @large
      value = input(); // @set
  if (mode == 2) // @mode
    observe(value); // @see
  int a = input(), b = input(), c = input(), d = input(), e = input(), f = input(), g = input(), h = input();
  value = input(); // @many
  if (a && b && c && d && e && f && g && h)
    observe(value); // @last
}
