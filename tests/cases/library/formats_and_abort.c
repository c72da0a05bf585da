// A format decides what printing touches, and abort runs a handler.
// check: slice --entry message --call observe => has @code
// check: slice --entry number --call observe => lacks @unused
// check: slice --entry computed --call observe => has @count
// check: slice --entry aborted --call observe => has @abort
#include "case.h"
#include <errno.h>
#include <signal.h>
void message(void) {
  char text[80];
  errno = input(); // @code
  snprintf(text, sizeof text, "%m");
  observe(text[0]);
}
void number(void) {
  char text[80];
  errno = input(); // @unused
  snprintf(text, sizeof text, "%d", 1);
  observe(text[0]);
}
void computed(void) {
  int length = 0;
  printf(input() ? "a%n" : "bc%n", &length); // @count
  observe(length);
}
static void last_words(int number) { observe(number); }
void aborted(void) {
  signal(SIGABRT, last_words);
  abort(); // @abort
}
