// A call that never runs may go, but the loop that keeps it from running stays.
// check: reduce --call observe => has @loop; lacks @call
#include "case.h"
int busy = 1, count = 2;
static void work(void) {
  while (busy) {}
  busy = count = input();
}
int main(void) {
  int limit = input();
  if (limit < 2) {
    while (count > limit) {} // @loop
    work(); // @call
  }
  observe(1);
}
