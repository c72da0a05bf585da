// A function that only gcc has keeps state between its calls.
// native: gcc
// native: clang-19
#include "case.h"
#ifndef __clang__
static int counter(void) { static int c; return ++c; }
#else
#define counter() 0
#endif
#ifdef __clang__
static int limit = 1;
#else
static int limit;
#endif
int hit;
static void tick(void) { counter(); }
static void chk(void) { if (!limit) hit = 1; }
static void show(void) { observe(counter()); }
int main(void) { tick(); tick(); chk(); show(); observe(hit); }
