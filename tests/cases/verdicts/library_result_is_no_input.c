// A value that the model lacks makes no violation.
// check: verify --asserts => unknown
#include "case.h"
int main(void) { assert(strtol("5", 0, 10) == 5); }
