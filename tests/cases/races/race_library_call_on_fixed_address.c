// memset races on a fixed address that reaches it through a parameter.
// check: slice --races --distance 0 => has @a @b
#include "case.h"
struct U {
  unsigned a, b;
};
#define UART ((struct U *)0x4000)
static void clear(struct U *u) {
  memset(u, 0, sizeof *u);  // @a
}
void *w(void *a) {
  clear(UART);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, w, 0);
  UART->b = 1;  // @b
  pthread_join(t, 0);
}
