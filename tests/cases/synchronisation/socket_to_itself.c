// A program that binds and connects may talk to itself.
// check: slice --call observe => has @listen @connect @send @accept @receive
// native: gcc
#include "case.h"
#include <sys/socket.h>
#include <sys/un.h>
struct sockaddr_un place = {AF_UNIX, "socket"};
int data;
static void *work(void *unused) {
  int fd = socket(AF_UNIX, SOCK_STREAM, 0);
  connect(fd, (struct sockaddr *)&place, sizeof place); // @connect
  data = 5;
  send(fd, "", 1, 0); // @send
  return 0;
}
int main(void) {
  pthread_t t;
  char byte;
  int server = socket(AF_UNIX, SOCK_STREAM, 0);
  bind(server, (struct sockaddr *)&place, sizeof place);
  listen(server, 1); // @listen
  pthread_create(&t, 0, work, 0);
  int peer = accept(server, 0, 0); // @accept
  recv(peer, &byte, 1, 0); // @receive
  observe(data);
}
