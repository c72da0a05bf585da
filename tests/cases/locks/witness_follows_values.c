// A thin slice loses the value that would have to travel back in time.
// check: slice --call observe --follow values --precision reach => has @late
// check: slice --call observe --follow values --precision witness => has @early; lacks @late
#include "case.h"
int ping, pong;
static void *echo(void *unused) {
  pong = ping;
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, echo, 0);
  ping = 1; // @early
  int seen = pong;
  ping = 2; // @late
  observe(seen);
}
