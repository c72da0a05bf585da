// A plain access that races is a step of its own.
// check: verify --asserts => violated
// check: verify --races => violated
#include "case.h"
int count;
void *add(void *unused) { count++; return 0; }
int main(void) { pthread_t t; pthread_create(&t, 0, add, 0); add(0); pthread_join(t, 0); assert(count == 2); }
