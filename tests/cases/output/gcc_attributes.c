// Attributes that Clang skips or ignores name functions that nothing else needs.
// native: gcc
#include "case.h"
static void release(void *block) { free(block); }
static void dispose(void *block) { free(block); }
static void discard(void *block) { free(block); }
__attribute__((cold)) static int pattern(void) { return 0; }
#if __GNUC__ >= 11
#define FREED_BY(function) __attribute__((malloc(function)))
#else
#define FREED_BY(function)
#endif
static int *first(void) FREED_BY(release);
static int *first(void) { return calloc(1, sizeof(int)); }
__attribute__((malloc, malloc(dispose, 1))) static int *second(void) { return calloc(1, sizeof(int)); }
__attribute__((copy(pattern))) static int third(void) { return 3; }
#if __has_attribute(access)
__attribute__((malloc(discard)))
#endif
static int *unused(void) { return 0; }
int after = 1;
int main(void) { observe(*first() + *second() + third() + after); }
