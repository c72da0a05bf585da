// A test in the calling statement decides a call too, and so does one around the registration of a handler.
// check: controls --at @chosen --callers => has @choice
// check: controls --at @noted --callers => has @macro
// check: controls --at @first --callers => lacks @both
// check: controls --at @second --callers => has @both
// check: controls --at @farewell --callers => has @registers @indirectly; lacks @unrelated
#include "case.h"
#define LOG(wanted) do { if (wanted) note(); } while (0)
static int load(void) {
  return input(); // @chosen
}
static void note(void) {
  observe(1); // @noted
}
static int left(void) {
  return input(); // @first
}
static int right(void) {
  return input(); // @second
}
static void bye(void) {
  observe(2); // @farewell
}
static void other(void) {}
static void at_end(void (*handler)(void)) {
  if (input()) // @indirectly
    atexit(handler);
}
int main(void) {
  int r = input() ? load() : 0; // @choice
  LOG(input()); // @macro
  r += left() && right(); // @both
  if (input()) // @registers
    atexit(bye);
  at_end(bye);
  if (input()) // @unrelated
    atexit(other);
  return r;
}
