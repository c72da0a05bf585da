// The minimal slice of Silva et al.: the inner test and its break go.
#include "case.h"
int a, b, d;
int main(void) {
  for (int x = 0; x < 2; x++) {
    if (input() > 0) { // keep
      if (input() > 1) // drop
      {
        a++; // drop
        break; // drop
      }
      b++; // drop
      break; // keep
    }
    observe(x);
  }
  d++; // drop
}
