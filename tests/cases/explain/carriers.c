// A step names the variable, member, call, test, lock or channel that carries it.
// check: why --from @made --to @shown => where [s["through"] for s in path] == ["made", "made", "value", "scale()", "scaled", "box->size"]
// check: why --from @test --to @chosen => where (path[-1]["edge"], path[-1]["through"]) == ("control", "scaled > 3")
// check: why --from @send --to @receive => where "ends[" in path[-1]["through"]
// check: why --from @lock --to @locked => where path[-1]["through"] == "box->lock"
#include <unistd.h>
#include "case.h"
struct box { pthread_mutex_t lock; int size, count; };
static int ends[2];
static int scale(int value) {
  return 2 * value;
}
static void *work(void *given) {
  struct box *box = given;
  observe(box->size); // @shown
  pthread_mutex_lock(&box->lock); // @lock
  box->count = 1;
  pthread_mutex_unlock(&box->lock);
  write(ends[1], "x", 1); // @send
  return 0;
}
int main(void) {
  pthread_t t;
  char byte;
  struct box *box = calloc(1, sizeof *box);
  int made = input(); // @made
  int scaled = scale(made);
  box->size = scaled;
  if (scaled > 3) // @test
    observe(1); // @chosen
  pipe(ends);
  pthread_create(&t, 0, work, box);
  pthread_mutex_lock(&box->lock);
  box->count = 2; // @locked
  pthread_mutex_unlock(&box->lock);
  read(ends[0], &byte, 1); // @receive
}
