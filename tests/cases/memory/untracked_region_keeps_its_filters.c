// A variable that too many calls touch is not tracked. Time, threads and locks still rule writes out.
// check: slice --at @early --follow values --precision reach => has @setup; lacks @hidden @shown @late
// check: slice --at @locked --follow values --precision reach => has @setup @shown; lacks @hidden @late
// check: slice --at @own --follow values --precision reach => has @mine; lacks @setup @shown @late
// check: slice --at @joined --follow values --precision reach => has @shown; lacks @hidden @late
// check: slice --at @private --follow values --precision reach => lacks @theirs
#include "case.h"
#define TEN(x) x x x x x x x x x x
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int level;
_Thread_local int depth;
void look(void) { if (level + depth < 0) abort(); }
void *writer(void *unused) {
  pthread_mutex_lock(&lock);
  level = 2; // @hidden
  level = 3; // @shown
  pthread_mutex_unlock(&lock);
  depth = 1; // @theirs
  return 0;
}
void setup(void) {
  level = 1; // @setup
}
int main(void) {
  pthread_t thread;
  TEN(TEN(TEN(look(); look();)))
  setup();
  observe(level); // @early
  pthread_create(&thread, 0, writer, 0);
  pthread_mutex_lock(&lock);
  observe(level); // @locked
  pthread_mutex_unlock(&lock);
  pthread_join(thread, 0);
  observe(level); // @joined
  observe(depth); // @private
  level = 4; // @late
  level = 5; // @mine
  observe(level); // @own
}
