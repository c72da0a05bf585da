// A lock behind a pointer guards nothing if the pointer changes, and a thread's own mutex excludes nobody.
// check: slice --races --distance 0 => has @race
#include "case.h"
pthread_mutex_t first, second;
struct box {
  pthread_mutex_t *_Atomic lock;
  int value;
} boxes[2] = {{&first}, {&first}};
int count;
static void *work(void *argument) {
  struct box *box = argument;
  pthread_mutex_t *held = box->lock, own = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(held);
  box->lock = &second;
  box->value++; // @race
  pthread_mutex_unlock(held);
  pthread_mutex_lock(&own);
  count++; // @race
  pthread_mutex_unlock(&own);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, &boxes[input() & 1]);
  work(boxes);
  pthread_join(t, 0);
}
