// A bodiless function that gets a pool of handles may join them.
#include "case.h"
// check: slice --call observe => has @a
struct T {
  int n;
  pthread_t *ts;
};
void pool_wait(struct T *);
int x;
struct T o;
void *w(void *a) {
  x = 1;
  return 0;
}
int main(void) {
  o.ts = malloc(8);
  pthread_create(o.ts, 0, w, 0);
  pool_wait(&o);  // @a
  observe(x);
}
