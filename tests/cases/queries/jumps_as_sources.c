// check: why --from @return --to @sink => possible
// check: why --from @break --to @sink => possible
// check: why --from @exit --to @sink => possible
// check: why --from @goto --to @sink => possible
// check: why --from die --to @sink => possible
// check: slice --forward --at @goto => has @skipped @sink; lacks @sum
// check: slice --forward --at @last => lacks @sink @sum
// check: slice --at @sink --barrier @last => has @return @break @exit @goto
// check: slice --at @sink --distance 99 => has @return @break @exit @goto
// check: slice --at @sink --distance 1 => has @skipped; lacks @break @goto
// check: controls --at @sink => has @indirect
#include "case.h"
int flag;
static void die(void) { exit(2); }
static void live(void) {}
static void check(int value) {
  if (value == 2)
    return; // @return
  flag = 1;
}
int main(void) {
  int count = input(), sum = 0;
  check(count);
  for (int i = 0; i < 10; i++) {
    if (i == count)
      break;  // @break
    sum += i; // @sum
  }
  if (count == 5)
    exit(1); // @exit
  void (*act)(void) = count == 7 ? die : live;
  act(); // @indirect
  if (count == 6)
    goto end; // @goto
  sum++;      // @skipped
end:
  observe(sum + flag); // @sink
  return 0;            // @last
}
