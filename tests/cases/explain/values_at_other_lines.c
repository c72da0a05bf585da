// The value of a variable at a line that does not mention it: a local, a parameter, a member, and a global that
// a caller or another thread has written.
// check: slice --at @inside:limits.low => has @low @inside; lacks @high @late @local
// check: slice --at @inside:limits => has @low @high; lacks @late
// check: slice --at @inside:depth => has @call @local; lacks @low
// check: slice --at @inside:flag => has @flag; lacks @low
// check: slice --at @joined:flag => has @flag
// check: slice --at @outer:flag => lacks @flag
// check: slice --at @inner:local => has @shadow; lacks @local
// check: slice --at @outer:local => has @local @maybe; lacks @shadow @dead
// check: slice --at @outer:local --distance 1 --follow values => has @local @maybe @outer
// check: why --from @flag --to @inside:flag => where [(s["thread"], s["through"]) for s in path] == [("work", "flag"), ("main", "flag")]
// check: why --from @late --to @inside:limits.low => impossible
// check: slice --at @outer:local --forward --follow values => has @call; lacks @inner
// check: reduce --at @inside:limits.low => has @low @inside; lacks @high
#include "case.h"
static struct { int low, high; } limits;
static int flag;
static void *work(void *unused) {
  flag = 1; // @flag
  return 0;
}
static void visit(int depth) {
  puts("inside"); // @inside
}
int main(void) {
  pthread_t t;
  int local;
  local = input(); // @dead
  local = input(); // @local
  limits.low = input(); // @low
  limits.high = input(); // @high
  if (input())
    local = 2; // @maybe
  {
    int local = input(); // @shadow
    puts("inner"); // @inner
  }
  puts("outer"); // @outer
  pthread_create(&t, 0, work, 0);
  visit(local); // @call
  pthread_join(t, 0);
  puts("joined"); // @joined
  limits.low = 0; // @late
}
