// A cleanup runs under gcc alone.
// native: gcc
// native: clang-19
#include "case.h"
int closed;
static void finish(int *value) { closed = *value; }
#ifdef __clang__
#define SCOPED
#else
#define SCOPED __attribute__((cleanup(finish)))
#endif
static void work(int value) { SCOPED int held = value; }
int main(void) {
  work(4);
  observe(closed);
}
