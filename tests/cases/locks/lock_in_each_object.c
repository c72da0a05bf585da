// The lock lies in the object that it guards, and there are several such objects.
// check: slice --races => lacks @bump
#include "case.h"
struct box { pthread_mutex_t lock; int value; };
struct box *make(void) { struct box *b = calloc(1, sizeof *b); pthread_mutex_init(&b->lock, 0); return b; }
void *bump(void *a) {
  struct box *b = a;
  pthread_mutex_lock(&b->lock);
  b->value++; // @bump
  pthread_mutex_unlock(&b->lock);
  return 0;
}
int main(void) {
  pthread_t t;
  struct box *one = make(), *two = make();
  pthread_create(&t, 0, bump, one);
  bump(one);
  bump(two);
  pthread_join(t, 0);
}
