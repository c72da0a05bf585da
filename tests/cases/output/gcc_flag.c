// Flags, constants and tables that differ decide what runs.
// native: gcc
// native: clang-19
#include "case.h"
#if __GNUC__ > 6
#define MODERN 1
enum { WIDE = 1 };
#else
#define MODERN 0
enum { WIDE = 0 };
#endif
int a, b, c, d, e;
static void set_a(void) { a = 1; }
static void set_b(void) { b = 2; }
static void set_c(void) { c = 3; }
static void set_d(void) { d = 4; }
static void set_e(void) { e = 5; }
static void nothing(void) {}
static void (*const steps[])(void) = {
#if MODERN
    set_d,
#endif
    nothing};
static void by_macro(void) {
  if (MODERN) set_a();
}
static void by_constant(void) {
  if (WIDE) set_b();
}
static void by_version(void) {
  if (__GNUC__ >= 5) set_c();
}
static void by_table(void) { steps[0](); }
#if MODERN
#define STEP(name) set_##name()
#else
#define STEP(name)
#endif
static void by_pasting(void) { STEP(e); }
int main(void) {
  by_macro();
  by_constant();
  by_version();
  by_table();
  by_pasting();
  observe(a + b + c + d + e);
}
