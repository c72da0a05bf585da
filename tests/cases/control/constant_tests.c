// What a constant switches off goes, and a test that stays keeps its outcome.
// native: all
#include "case.h"
static const struct { int verbose, level; } settings = {0, 2};
static int enabled = 1; // keep
static int quiet, late, x;
static void (*hook)(void);
static int tracing(void) { return quiet; }
static void add(int twice) {
  if (twice) x += input(); // drop
  x += 1; // keep
}
static int bump(void) { return ++x; }
int main(void) {
  quiet = 0;
  if (hook) hook(); // drop
  if (settings.verbose) late = 1; // drop
  if (late || tracing()) x = 9; // drop
  add(0);
  if (enabled) // keep
    x += 2; // keep
  else
    x += 3; // drop
  int mode = 0;
  mode = settings.level; // keep
  switch (mode) {
    case 1:
      x = 0; // drop
    case 2:
      x += 4; // keep
      break;
    default:
      x = 5; // drop
  }
  int never = 1;
  never = 0;
  bump() && never && bump();
  while (quiet) x++; // drop
  observe(x);
}
