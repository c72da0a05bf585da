// Opening a FIFO waits for its other end, and reading it for a write.
// check: slice --call observe => has @make @open @send @receive
// native: gcc
#include "case.h"
#include <sys/stat.h>
int data;
static void *work(void *unused) {
  int fd = open("queue", O_WRONLY); // @open
  usleep(20000);
  data = 5;
  write(fd, "", 1); // @send
  return 0;
}
int main(void) {
  pthread_t t;
  char byte;
  mkfifo("queue", 0600); // @make
  pthread_create(&t, 0, work, 0);
  read(open("queue", O_RDONLY), &byte, 1); // @receive
  observe(data);
}
