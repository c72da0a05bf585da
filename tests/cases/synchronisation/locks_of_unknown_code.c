// Functions with no body may take and release the mutex that they are given, or join the thread.
// check: slice --call observe => has @take @give @also @back @finish
#include "case.h"
struct monitor { int users; pthread_mutex_t mutex; } guard;
void enter(struct monitor *), leave(struct monitor *), finish(pthread_t);
int x, done;
static void *work(void *unused) {
  enter(&guard); // @take
  x++;
  x++;
  leave(&guard); // @give
  done = 1;
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  enter(&guard); // @also
  observe(x);
  leave(&guard); // @back
  finish(t); // @finish
  observe(done);
}
