// check: slice --call observe => has @point @cancel @cleanup @join; lacks @noise
#include "case.h"
int state, noise;
void undo(void *unused) {
  state = 2; // @cleanup
  noise++; // @noise
}
void *worker(void *unused) {
  pthread_cleanup_push(undo, NULL);
  for (;;) {
    state = 1;
    sleep(1); // @point
  }
  pthread_cleanup_pop(0);
  return NULL;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  pthread_cancel(t); // @cancel
  pthread_join(t, NULL); // @join
  observe(state);
}
