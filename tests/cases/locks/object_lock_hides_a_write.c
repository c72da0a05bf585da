// An object's lock hides a store that is overwritten under it, but not if the second store may go to another object.
#include "case.h"
struct box { pthread_mutex_t lock; int hidden, shown; } boxes[2];
static void *work(void *unused) {
  struct box *box = &boxes[input() & 1];
  pthread_mutex_lock(&box->lock);
  box->hidden = 1; // drop
  box->hidden = 2; // keep
  box->shown = 1; // keep
  boxes[0].shown = 2; // keep
  pthread_mutex_unlock(&box->lock);
  return 0;
}
int main(void) {
  pthread_t t;
  struct box *box = &boxes[input() & 1];
  pthread_create(&t, 0, work, 0);
  pthread_mutex_lock(&box->lock);
  observe(box->hidden * 4 + box->shown);
  pthread_mutex_unlock(&box->lock);
}
