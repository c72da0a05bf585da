// Values pass calls, threads and channels, but not the tests, locks and pointers on their way.
// check: slice --at @see --follow values => has @source @half @result @divisor @send @receive @copy; lacks @lock @test @choice @join
// check: slice --at @see --follow data => has @source @choice; lacks @lock @test @join
// check: slice --at @see:copy --follow values --distance 1 => has @copy; lacks @receive
// check: slice --at @source --forward --follow values => has @half @send @see; lacks @guarded
// check: slice --at @source --forward => has @guarded
// check: chop --from @source --to @see --follow values => has @half @send @copy; lacks @test @divisor
// check: why --from @choice --to @see --follow values => impossible
// check: why --from @choice --to @see --follow data => possible
// check: why --from @divisor --to @see --follow values => possible
// check: why --from @flag --to @truth --follow values => possible
#include <string.h>
#include <unistd.h>

#include "case.h"
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int ends[2], seen, divisor;
int part(int whole) {
  return whole / divisor; // @half
}
void *producer(void *unused) {
  int value = input(); // @source
  pthread_mutex_lock(&lock); // @lock
  int message = part(value); // @result
  pthread_mutex_unlock(&lock);
  if (value) // @test
    seen = 1; // @guarded
  write(ends[1], &message, sizeof message); // @send
  return 0;
}
int main(void) {
  pthread_t thread;
  int got[2] = {0, 0}, copy;
  divisor = input() + 1; // @divisor
  pipe(ends);
  pthread_create(&thread, 0, producer, 0);
  read(ends[0], got, sizeof got[0]); // @receive
  pthread_join(thread, 0); // @join
  int *from = &got[input() & 1]; // @choice
  memcpy(&copy, from, sizeof copy); // @copy
  observe(copy); // @see
  int flag = input(); // @flag
  int either = (flag && copy) || divisor;
  return either; // @truth
}
