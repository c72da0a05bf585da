// A call goes if its tests contradict each other, and stays if they only just do not.
// check: slice --call observe => has @live; lacks @dead @body @copy
// check: slice --call observe --precision witness => has @dead @body @copy
#include <string.h>

#include "case.h"
int total, other;
static void reset(void) { total = 9; } // @body
static void add(void) { total += 2; }
int main(void) {
  int x = input(), source = 4;
  if (x > 0) {
    if (x < 1) {
      reset(); // @dead
      memcpy(&other, &source, sizeof other); // @copy
    }
    if (x <= 1) add(); // @live
  }
  observe(total + other);
}
