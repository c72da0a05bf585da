// A block or a local is private until its address gets out, by whichever way.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
char *_Atomic shown;
struct parcel { char *contents; };
static void *work(void *unused) {
  char *seen = shown;
  return (void *)(long)(seen && *seen);
}
static void show(char *block) { shown = block; }
static void unpack(struct parcel parcel) { shown = parcel.contents; }
static void stored(void) {
  char *block = malloc(1);
  *block = 1; // @safe
  shown = block;
  *block = 2; // @race
}
static void by_a_callee(void) {
  char *block = malloc(1);
  if (input()) show(block);
  *block = 2; // @race
}
static void in_a_struct(void) {
  char *block = malloc(1);
  unpack((struct parcel){block});
  *block = 2; // @race
}
static void through_the_library(void) {
  char *block = calloc(1, 1);
  shown = strchr(block, 0);
  *block = 2; // @race
}
static void in_an_earlier_pass(void) {
  char *block = malloc(1);
  for (int i = 0; i < 2; i++) {
    *block = 2; // @race
    shown = block;
  }
}
int main(void) {
  pthread_t t;
  char local;
  pthread_create(&t, 0, work, 0);
  stored();
  by_a_callee();
  in_a_struct();
  through_the_library();
  in_an_earlier_pass();
  local = 1; // @safe
  atomic_exchange(&shown, &local);
  local = 2; // @race
  pthread_join(t, 0);
}
