// A column picks an operand, a parameter or one of the statements of a line. An operand counts alone.
// check: slice --at @sum:13 => has @left @sum; lacks @right
// check: slice --at @sum:20 => has @right @sum; lacks @left
// check: slice --at @sum:13 --distance 1 => has @left @sum; lacks @first
// check: slice --at @sum:13 --distance 0 => has @sum; lacks @left
// check: why --from @right --to @sum:left => possible
// check: why --from @right --to @sum:left:alone => impossible
// check: why --from @right --to @sum:13 => impossible
// check: why --from @first --to @sum:left:alone => where [(s["line"], s["through"]) for s in path[1:]] == [(@left, "first"), (@sum, "left")]
// check: why --to @sum:20 --follow values => where [it["from"]["line"] for it in influences] == [@right]
// check: chop --from @first --to @sum:left:alone => has @first @left @sum; lacks @right
// check: slice --at @pair:pair.a => has @a @b
// check: slice --at @pair:pair.a:alone => has @a; lacks @b
// check: slice --at @pair:16 => has @a; lacks @b
// check: slice --at @two:3 --forward => has @one; lacks @other
// check: slice --at @two:13 --forward => has @other; lacks @one
// check: slice --at @head:22 --forward => has @size; lacks @kind
// check: slice --at @through:*at => has @a; lacks @b
// check: why --from @guard --to @guarded:left:alone => possible
#include "case.h"
static struct { int a, b; } pair;
static int used, calls;
static void take(int size, int kind) { // @head
  used += size; // @size
  calls += kind; // @kind
}
int main(void) {
  int first = input(); // @first
  int left = first + 1; // @left
  int right = input(); // @right
  int sum = left + right; // @sum
  pair.a = input(); // @a
  pair.b = input(); // @b
  observe(pair.a + pair.b); // @pair
  int *at = &pair.a, one, other;
  observe(*at + pair.b); // @through
  one = 10; other = 20; // @two
  observe(one); // @one
  observe(other); // @other
  take(sum, 2);
  if (right) // @guard
    observe(left + sum); // @guarded
}
