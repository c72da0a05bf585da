// The read waits until the other thread arms the timer.
// check: slice --call observe => has @a @b
// check: why --from @a --to @c => possible
#include "case.h"
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
int f;
struct itimerspec v = {{0}, {0, 1}};
int x;
void *w(void *arg) {
  x = 1;
  timerfd_settime(f, 0, &v, 0);  // @a
  return 0;
}
int main(void) {
  pthread_t t;
  char c;
  f = timerfd_create(CLOCK_MONOTONIC, 0);
  pthread_create(&t, 0, w, 0);
  long n;
  read(f, &n, 8);  // @b
  observe(x);      // @c
}
