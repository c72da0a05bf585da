// A race that only a run past reach_error has is none.
// check: verify --races => holds
#include "case.h"
void reach_error(void);
int shared;
void *work(void *unused) { shared = 1; return 0; }
int main(void) { pthread_t t; pthread_create(&t, 0, work, 0); reach_error(); shared = 2; }
