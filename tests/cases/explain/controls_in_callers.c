// With --callers, the tests that decide the calls and the spawns on the way count too.
// check: controls --at @target => has @own; lacks @caller @spawns
// check: controls --at @target --callers => has @own @caller @early @jump @spawns; lacks @other
// check: controls --at @target --callers => where [(it["test"]["line"], it["call_depth"]) for it in controls] == [(@own, 0), (@caller, 1), (@early, 1), (@spawns, 2)]
#include "case.h"
static void leaf(int n) {
  if (n > 1) // @own
    observe(n); // @target
}
static void *work(void *unused) {
  if (input()) // @early
    return 0; // @jump
  if (input()) // @caller
    leaf(input());
  if (input()) // @other
    observe(0);
  return 0;
}
int main(void) {
  pthread_t t;
  if (input()) // @spawns
    pthread_create(&t, 0, work, 0);
}
