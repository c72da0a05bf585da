// A lock by fcntl orders threads, and close releases it. Other commands order nothing.
// check: slice --call observe => has @take @wait @close; lacks @flags
#define _GNU_SOURCE
#include "case.h"
struct flock whole = {.l_type = F_WRLCK};
int fd;
static void *work(void *unused) {
  fcntl(open("lock.tmp", O_RDWR), F_OFD_SETLKW, &whole); // @wait
  observe(2);
  return 0;
}
int main(void) {
  pthread_t t;
  fd = open("lock.tmp", O_CREAT | O_RDWR, 0600);
  fcntl(fd, F_OFD_SETLK, &whole); // @take
  pthread_create(&t, 0, work, 0);
  observe(1);
  close(fd); // @close
  pthread_join(t, 0);
  fcntl(0, F_SETFD, FD_CLOEXEC); // @flags
}
