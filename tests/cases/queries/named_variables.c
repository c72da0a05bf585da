// check: slice --at @read:box->size => has @size; lacks @colour
// check: slice --at @read:box => lacks @size
// check: slice --forward --at length => has @show; lacks @size
// check: slice --forward --at held => has @held
// check: slice --at @both:total => has @start @add; lacks @other
// check: slice --at @both:total --barrier @add => has @add; lacks @start @other
// check: slice --at @both:total --distance 0 => lacks @add
// check: why --to @both:total --from @add => possible
// check: slice --forward --at @both:total => lacks @add
// check: slice --watch cursor[0] => has @pointee
// check: slice --ltl G(cursor[0]<5) => has @pointee
// check: slice --watch cursor => lacks @pointee
// check: chop --from @call --to @result --core => has @body
#include "case.h"
struct box { int size, colour; };
int target, *cursor = &target, kept;
static void show(int length) {
  observe(length); // @show
  length = 0;
}
static void hold(int held) {
  int *at = &held;
  observe(*at); // @held
  held = 0;
}
static void keep(int value) {
  kept = value; // @body
}
int main(void) {
  struct box *box = malloc(sizeof *box);
  box->size = input(); // @size
  box->colour = 1;     // @colour
  show(box->size);     // @read
  hold(2);
  int total = 1;                 // @start
  total = total + 2;             // @add
  int other = 3;                 // @other
  printf("%d %d", total, other); // @both
  target = 5;                    // @pointee
  keep(total);                   // @call
  observe(kept);                 // @result
}
