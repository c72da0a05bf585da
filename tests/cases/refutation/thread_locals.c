// A new thread has a variable of its own, at another address and with the initial value.
// check: why --from @value --to @get => possible
// check: why --from @address --to @get => possible
// check: why --from @own --to @get => impossible
// native: gcc -O2
#include "case.h"
_Thread_local int mine = 1, place;
int a, b, c;
void *child(void *parents) {
  if (mine == 1)
    a = 1; // @value
  if (parents != &place)
    b = 2; // @address
  return 0;
}
int main(void) {
  pthread_t t;
  mine = 2;
  if (mine != 2)
    c = 4; // @own
  pthread_create(&t, 0, child, &place);
  pthread_join(t, 0);
  observe(a + b + c); // @get
}
