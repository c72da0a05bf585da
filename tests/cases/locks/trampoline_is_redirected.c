// A trampoline may run another thread's function if its record is shared, or is changed after the spawn.
// check: slice --races --distance 0 => has @race
#include "case.h"
struct start { void (*_Atomic run)(void); };
int reused, redirected;
static void idle(void) {}
static void first(void) { reused++; } // @race
static void second(void) { redirected++; } // @race
static void *from_static(void *start) { ((struct start *)start)->run(); return 0; }
static void *from_block(void *start) { ((struct start *)start)->run(); return 0; }
static void launch_static(pthread_t *t, void (*run)(void)) {
  static struct start start;
  start.run = run;
  pthread_create(t, 0, from_static, &start);
}
static struct start *launch(pthread_t *t, void (*run)(void)) {
  struct start *start = malloc(sizeof *start);
  start->run = run;
  pthread_create(t, 0, from_block, start);
  return start;
}
int main(void) {
  pthread_t t[4];
  launch_static(&t[0], idle);
  launch_static(&t[1], first);
  launch(&t[2], second);
  launch(&t[3], idle)->run = second;
}
