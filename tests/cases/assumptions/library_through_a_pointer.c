// A call that has its own copy of a stub still reports what the stub assumes. One that shares a stub says so.
// check: slice --call observe => where [it["line"] for it in assumptions if "fill() has no body" in it["message"]] == [13]
// check: slice --call observe => where [it["line"] for it in assumptions if "do not count" in it["message"]] == [14, 16]
#include <stdlib.h>
#include <string.h>
#include "case.h"
void fill(char *);
static void leave(char *text) {}
int main(void) {
  char text[8] = "", other[8];
  void (*own)(char *) = input() ? fill : leave;
  void *untyped = strcpy;
  own(text);
  ((void (*)(char *, char *, int))untyped)(other, text, 0);
  observe(other[0]);
  qsort(text, 2, 4, input() ? untyped : 0);
}
