// One call of pthread_create gives a new handle each time.
// check: why --from @differ --to @get => possible
// native: gcc -O2
#include "case.h"
pthread_t last;
int a;
void *idle(void *unused) { return 0; }
// A function that may call itself is not copied for each of its calls.
void start(int again) {
  if (again) start(0);
  pthread_create(&last, 0, idle, 0);
}
int main(void) {
  start(0);
  pthread_t first = last;
  start(0);
  if (first != last)
    a = 1; // @differ
  observe(a); // @get
}
