// The read waits until the other thread creates the file.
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
#include <sys/inotify.h>
int f;
int x;
void *w(void *arg) {
  x = 1;
  creat("z", 0600);  // @a
  return 0;
}
int main(void) {
  pthread_t t;
  char c;
  f = inotify_init();
  inotify_add_watch(f, ".", IN_CREATE);
  pthread_create(&t, 0, w, 0);
  char n[99];
  read(f, n, 99);  // @b
  observe(x);      // @c
}
