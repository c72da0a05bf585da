// An #include that changes macros stays, and so does the table around it.
// native: gcc
// native: clang-19
#include "case.h"
static int first(void) { return 1; }
static int (*const handlers[])(void) = {
#include "handlers.def"
};
int main(void) { observe(HANDLER_COUNT); }
