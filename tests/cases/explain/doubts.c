// Each step is certain, or rests on an alias or an assumption. A longer path wins if it has fewer doubts.
// check: why --from @source --to @target => where [s["line"] for s in path] == [@source, @one, @two, @three, @target] and {s["certainty"] for s in path} == {"certain"}
// check: why --from @store --to @target => where [s["certainty"] for s in path] == ["certain", "alias"] and "cells[j]" in path[1]["doubt"]
// check: why --from @given --to @result => where path[-1]["certainty"] == "assumption" and "mystery()" in path[-1]["doubt"]
// check: why --from @given --to @hidden => where [s["line"] for s in path] == [@given, @hide, @put, @get, @hide, @hidden] and path[3]["certainty"] == "alias"
// check: why --from @seed --to @both => where @put not in [s["line"] for s in path] and {s["certainty"] for s in path} == {"certain"}
// check: why --from @chosen --to @negate => where path[-1]["certainty"] == "alias" and "negate()" in path[-1]["doubt"]
// check: why --from @own --to @same => where path[-1]["certainty"] == "certain"
#include "case.h"
int mystery(int);
static int cells[8], slots[8];
static int hide(int value) {
  slots[input() & 7] = value; // @put
  return slots[input() & 7]; // @get
}
static int twice(int value) { return 2 * value; }
static int negate(int value) {
  return -value; // @negate
}
int main(void) {
  int i = input() & 7, j = input() & 7;
  int source = input(); // @source
  cells[i] = source; // @store
  int one = source + 1; // @one
  int two = one + 1; // @two
  int three = two + 1; // @three
  observe(cells[j] + three); // @target
  int given = input(); // @given
  int result = mystery(given);
  observe(result); // @result
  int hidden = hide(given); // @hide
  observe(hidden); // @hidden
  int seed = input(); // @seed
  int quick = hide(seed);
  int slow = seed + 1;
  slow *= 3;
  slow *= 5;
  slow *= 7;
  observe(quick + slow); // @both
  int (*change)(int) = input() ? twice : negate;
  int chosen = input(); // @chosen
  change(chosen);
  cells[j] = input(); // @own
  observe(cells[j]); // @same
}
