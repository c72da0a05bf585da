// A call that only lets a value pass is no step; one that computes with it is.
// check: slice --at @see --follow values --distance 1 => has @old @moved; lacks @origin @call
// check: slice --at @see --follow values --distance 2 => has @origin; lacks @call
// check: slice --at @both --follow values --distance 1 => has @origin @old @moved
// check: slice --at @swapped --follow values --distance 1 => has @origin @old @moved
// check: slice --at @given --follow values --distance 1 => has @store; lacks @give
#include "case.h"
int from, to;
void move(int really) {
  if (really)
    to = from; // @moved
  if (really > 1)
    from = to;
}
void set(int value) {
  to = value; // @store
}
int main(void) {
  from = input(); // @origin
  to = input(); // @old
  move(input()); // @call
  observe(to); // @see
  observe(from + to); // @both
  observe(to + from); // @swapped
  set(1); // @give
  observe(to); // @given
}
