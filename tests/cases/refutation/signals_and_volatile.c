// A handler may write between two loads, and so may anything else if they are volatile.
// check: why --from @handled --to @get_handled => possible
// check: why --from @device --to @get_device => possible
// native: gcc -O0
#include "case.h"
#include <signal.h>
int caught, a, b;
volatile int ready;
void handler(int number) { caught = 1; }
int main(void) {
  signal(SIGUSR1, handler);
  caught = 0;
  if (!caught)
    a = 1; // @handled
  raise(SIGUSR1);
  if (caught) observe(a); // @get_handled
  if (!ready)
    b = 1; // @device
  if (ready) observe(b); // @get_device
}
