// What weft does not follow, it reports.
// flags: -fexceptions
// check: slice --call observe => where any("SIGPIPE" in it["message"] for it in assumptions)
// check: slice --call observe => where any("-fexceptions" in it["message"] for it in assumptions)
// check: slice --call observe => where [it["line"] for it in assumptions if "from the left" in it["message"]] == [@mixed]
// check: slice --call observe => where any("no known function" in it["message"] for it in assumptions)
#include "case.h"
int x, ends[2];
void (*lost)(void);
static int set(int value) { return x = value; }
static void release(int *unused) {}
int main(void) {
  __attribute__((cleanup(release))) int guard;
  pipe(ends);
  close(ends[0]);
  observe(set(1) + set(2));
  observe(set(1) + set(2) + x); // @mixed
  if (input()) lost();
}
