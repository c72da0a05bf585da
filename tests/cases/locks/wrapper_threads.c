// Threads that a wrapper starts run only their own function.
// check: slice --races => lacks @a @b
// check: threads => where sorted(t["name"] for t in threads) == ["main", "reader", "writer"]
#include "case.h"
struct start { void (*run)(void); };
static void *trampoline(void *p) { ((struct start *)p)->run(); return 0; }
static pthread_t launch(void (*run)(void)) {
  pthread_t t;
  struct start *s = malloc(sizeof *s);
  s->run = run;
  pthread_create(&t, 0, trampoline, s);
  return t;
}
int a, b;
static void reader(void) { a++; } // @a
static void writer(void) { b++; } // @b
int main(void) {
  pthread_t r = launch(reader), w = launch(writer);
  pthread_join(r, 0);
  pthread_join(w, 0);
}
