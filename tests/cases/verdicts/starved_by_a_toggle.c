// A fair run may miss the flag for ever.
// check: verify --ltl "F done" => where verdict == "violated" and cycle < len(trace)
// check: verify --ltl "G (flag < 2)" => holds
#include "case.h"
atomic_int flag;
int done;
void *toggle(void *unused) { for (;;) flag = !flag; }
int main(void) { pthread_t t; pthread_create(&t, 0, toggle, 0); while (!flag) continue; done = 1; }
