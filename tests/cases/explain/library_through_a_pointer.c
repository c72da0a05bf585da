// The effects of a library function belong to the statement that calls it, also through a pointer.
// check: chop --from @source --to @sink => has @copy; lacks @other
// check: slice --at @source --forward => has @copy @sink; lacks @other
// check: slice --at @sink --follow values => has @source @copy; lacks @other
// check: slice --at @copy => has @source
// check: why --from @source --to @copy => possible
// check: why --from @copy --to @sink --follow values => where [s["through"] for s in path] == ["to", "to"]
// check: why --from @source --to @sink --barrier @copy => impossible
// check: why --from @source --to @sink --barrier @other => possible
// check: why --from from --to to --follow values => possible
// check: why --from @letter --to @constant => possible
// check: why --from @letter --to @foreign => possible
// check: why --from @letter --to @thread => possible
#include <stdio.h>
#include <string.h>
#include "case.h"
static int from, to, left, right;
static char text[2];
static int (*emit)(const char *) = puts;
extern void (*hook)(const char *);
static void *keep(void *target, const void *source, size_t size) { return target; }
int main(void) {
  void *(*copy)(void *, const void *, size_t) = input() ? memcpy : keep;
  from = input(); // @source
  copy(&to, &from, sizeof to); // @copy
  copy(&right, &left, sizeof right); // @other
  observe(to); // @sink
  text[0] = input(); // @letter
  emit(text); // @constant
  hook(text); // @foreign
  pthread_t t;
  pthread_create(&t, 0, (void *(*)(void *))puts, text); // @thread
}
