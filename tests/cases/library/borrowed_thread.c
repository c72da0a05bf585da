// A key's destructor and a signal handler see the variables of the thread that they run on.
// check: slice --entry destructor --call observe => has @count
// check: slice --entry handler --call observe => has @mode
#include "case.h"
#include <signal.h>
pthread_key_t key;
_Thread_local int count, mode;
static void done(void *unused) { observe(count); }
static void *work(void *unused) {
  pthread_setspecific(key, &key);
  count = input(); // @count
  return 0;
}
void destructor(void) {
  pthread_t thread;
  pthread_key_create(&key, done);
  pthread_create(&thread, 0, work, 0);
  pthread_join(thread, 0);
}
static void notice(int number) { observe(mode); }
void handler(void) {
  signal(SIGALRM, notice);
  mode = input(); // @mode
  for (;;) {}
}
