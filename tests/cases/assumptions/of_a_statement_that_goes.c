// The call goes only because its function is taken not to name the global. One that cannot run needs no word.
// check: slice --asserts => lacks @call
// check: slice --asserts => where [it["line"] for it in assumptions] == [@call]
#include "case.h"
int level;
void configure(void), unused(void);
void never(void) { unused(); }
int main(void) {
  configure(); // @call
  assert(level == 0);
}
