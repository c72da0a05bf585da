// Moving a pointer to another block by the difference of the two is not followed, and the result says so.
// check: slice --call observe => where [it["line"] for it in assumptions if "difference" in it["message"]] == [@move]
#include "case.h"
int main(void) {
  char *old = calloc(8, 1), *cursor = old + 3, *fresh = calloc(16, 1);
  observe(cursor - old);
  cursor += fresh - old; // @move
  *cursor = 5;
  observe(fresh[3]);
}
