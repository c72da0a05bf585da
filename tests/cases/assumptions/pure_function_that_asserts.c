// A compiler may delete a call whose result the reduction no longer uses, and the assertion with it.
// check: slice --asserts => where [it["line"] for it in assumptions if "declared pure" in it["message"]] == [@a]
#include <assert.h>

#include "case.h"
int table[4];
void check(int index) { assert(index < 4); }
__attribute__((pure)) int checked(int index) {
  check(index);
  return table[index & 3];
}
__attribute__((pure)) int masked(int index) { return table[index & 3]; }
int main(void) {
  int index = masked(1);
  observe(checked(index));  // @a
}
