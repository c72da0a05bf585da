// What a once routine does comes before all that follows a call with its control, unless the control is set back.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
pthread_once_t once, reset, each[2];
int table, again, twice;
static void fill(void) { table = 1; } // @safe
static void refill(void) { again = 1; } // @race
static void count(void) { twice++; } // @race
static void *work(void *i) {
  pthread_once(&once, fill);
  int seen = table; // @safe
  reset = PTHREAD_ONCE_INIT;
  pthread_once(&reset, refill);
  seen = again; // @race
  pthread_once(&each[(long)i], count);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, (void *)1);
  work(0);
  pthread_join(t, 0);
}
