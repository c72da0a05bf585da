// A function with no body could change an external global by its name. Dead code is still found by a criterion.
// check: slice --call observe => where any("changes verbose" in it["message"] for it in assumptions)
// check: slice --call report => lacks @guard
#include "case.h"
int verbose;
void configure(void), report(void);
int main(void) {
  configure();
  if (verbose) // @guard
    report();
  observe(1);
}
