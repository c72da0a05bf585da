// A value that is cleared, or whose key is deleted, is not destroyed. A join waits for the destructors.
// check: slice --call observe => has @clear @delete @leave @join
// native: gcc
#include "case.h"
pthread_key_t cleared, deleted, kept;
int count;
static void destroy(void *value) { count += *(int *)value; }
static void *work(void *value) {
  pthread_setspecific(cleared, value);
  pthread_setspecific(deleted, value);
  pthread_setspecific(kept, value);
  pthread_setspecific(cleared, 0); // @clear
  pthread_key_delete(deleted); // @delete
  if (value) pthread_exit(0); // @leave
  pthread_setspecific(kept, 0);
  return 0;
}
int main(void) {
  pthread_t t;
  int three = 3;
  pthread_key_create(&cleared, destroy);
  pthread_key_create(&deleted, destroy);
  pthread_key_create(&kept, destroy);
  pthread_create(&t, 0, work, &three);
  pthread_join(t, 0); // @join
  observe(count);
}
