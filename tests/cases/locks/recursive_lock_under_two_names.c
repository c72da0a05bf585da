// A recursive mutex excludes until its last release, which a callee may make under another name.
// check: slice --races --distance 0 => has @race; lacks @safe
#define _GNU_SOURCE
#include "case.h"
struct box { pthread_mutex_t lock; int count; } single = {PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP},
    boxes[2] = {{PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP}, {PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP}};
static void leave(struct box *box, int times) {
  while (times--) pthread_mutex_unlock(&box->lock);
}
static void *work(void *unused) {
  struct box *one = &boxes[input() & 1], *other = &boxes[input() & 1];
  pthread_mutex_lock(&one->lock);
  pthread_mutex_lock(&other->lock);
  leave(one, one == other ? 2 : 1);
  other->count++; // @race
  pthread_mutex_lock(&single.lock);
  pthread_mutex_lock(&single.lock);
  pthread_mutex_unlock(&single.lock);
  single.count++; // @safe
  pthread_mutex_unlock(&single.lock);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  work(0);
}
