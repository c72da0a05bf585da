// check: slice --entry two_streams --call observe => has @early @hold
// check: slice --entry cancelled_write --call observe => has @cancel
// check: slice --entry cancelled_result --call observe => has @request
// check: slice --entry deleted_key --call observe => has @delete
// check: slice --entry forked --call observe => has @fork
#include "case.h"
static int shared;
static void *logger(void *unused) {
  flockfile(stderr);
  shared = 1; // @early
  shared = 2;
  funlockfile(stderr);
  return NULL;
}
// Each stream has a lock of its own.
void two_streams(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, logger, NULL);
  flockfile(stdout); // @hold
  observe(shared);
  funlockfile(stdout);
}
static void *remover(void *unused) {
  creat("marker", 0600);
  return NULL;
}
// A call that is cancelled does nothing.
void cancelled_write(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, remover, NULL);
  pthread_cancel(thread); // @cancel
  pthread_join(thread, NULL);
  observe(access("marker", F_OK));
}
static void *sleeper(void *unused) {
  sleep(1);
  pthread_exit(NULL);
}
void cancelled_result(void) {
  pthread_t thread;
  void *result;
  pthread_create(&thread, NULL, sleeper, NULL);
  pthread_cancel(thread); // @request
  pthread_join(thread, &result);
  observe(result == PTHREAD_CANCELED);
}
static pthread_key_t key;
static void destroy(void *value) { observe(1); }
static void *owner(void *unused) {
  pthread_setspecific(key, &key);
  pthread_key_delete(key); // @delete
  return NULL;
}
void deleted_key(void) {
  pthread_t thread;
  pthread_key_create(&key, destroy);
  pthread_create(&thread, NULL, owner, NULL);
  pthread_join(thread, NULL);
}
static void prepare(void) { shared++; }
void forked(void) {
  pthread_atfork(prepare, NULL, NULL);
  fork(); // @fork
  observe(shared);
}
