// check: slice --call observe => has @nap @cancel
#include "case.h"
void nap(void);
static void *idle(void *unused) {
  for (;;)
    nap(); // @nap
}
int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, idle, 0);
  pthread_cancel(thread); // @cancel
  pthread_join(thread, 0);
  observe(1);
}
