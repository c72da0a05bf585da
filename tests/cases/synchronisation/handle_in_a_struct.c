// A bodiless function that gets a struct with a thread's handle may join it.
#include "case.h"
// check: slice --call observe => has @a
struct T {
  pthread_t t;
};
void lib_join(struct T *);
int x;
struct T o;
void *w(void *a) {
  x = 1;
  return 0;
}
int main(void) {
  pthread_create(&o.t, 0, w, 0);
  lib_join(&o);  // @a
  observe(x);
}
