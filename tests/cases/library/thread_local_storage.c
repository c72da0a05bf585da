// check: slice --call observe => has @initial @own @specific; lacks @foreign
#include "case.h"
#include <threads.h>
thread_local int mine = 3; // @initial
tss_t key;
int worker(void *unused) {
  int slot = 1;
  mine += 1; // @own
  tss_set(key, &slot);
  *(int *)tss_get(key) = 2; // @specific
  observe(mine + slot);
  return 0;
}
int main(void) {
  thrd_t t;
  tss_create(&key, NULL);
  mine = 9; // @foreign
  thrd_create(&t, worker, NULL);
  thrd_join(t, NULL);
}
