// Each thread has its own slot, and the second loop joins all that the first created.
// check: slice --races => lacks @own @sum
#include "case.h"
int slot[3], sum;
void *work(void *a) { slot[(long)a] = 1; return 0; } // @own
int main(void) {
  pthread_t t[3];
  for (long i = 0; i < 3; i++) pthread_create(&t[i], 0, work, (void *)i);
  for (int i = 0; i < 3; i++) pthread_join(t[i], 0);
  sum = slot[0] + slot[1] + slot[2]; // @sum
}
