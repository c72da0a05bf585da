// A load that nothing runs beside still sees what a joined thread wrote.
// check: why --from @set --to @get => possible
#include "case.h"
int mode, a;
void *inner(void *unused) { mode = 1; return 0; }
void run(void *(*code)(void *)) {
  pthread_t t;
  pthread_create(&t, 0, code, 0);
  pthread_join(t, 0);
}
int main(void) {
  if (mode == 0)
    a = 1; // keep @set
  run(inner);
  if (mode == 1) observe(a); // @get
}
