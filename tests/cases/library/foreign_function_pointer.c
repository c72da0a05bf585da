// A pointer that comes from outside may be to a function with no body.
// check: slice --entry looked_up --call observe => has @called; lacks @unrelated
// check: slice --entry external --call observe => has @hooked
// check: slice --entry given --call observe => has @back
// check: slice --entry fixed_address --call observe => has @firmware
// check: slice --entry own --call observe => lacks @harmless
#include "case.h"
typedef void (*action)(int *);
action look_up(const char *name);
extern action hook;
void looked_up(void) {
  int x = 0, y = 0;
  action first = look_up("first"), second = look_up("second");
  first(&x);  // @called
  second(&y); // @unrelated
  observe(x);
}
void external(void) {
  int x = 0;
  hook(&x); // @hooked
  observe(x);
}
void given(action callback) {
  int x = 0;
  callback(&x); // @back
  observe(x);
}
void fixed_address(void) {
  int x = 0;
  ((action)0x4000)(&x); // @firmware
  observe(x);
}
static void nothing(int *unused) {}
void own(void) {
  int x = 0;
  action known = nothing;
  known(&x); // @harmless
  observe(x);
}
