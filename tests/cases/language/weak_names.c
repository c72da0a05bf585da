// The pragma gives a variable, and a function that is defined later, a second name.
// native: gcc
#include "case.h"
int level;
#pragma weak depth = level
#pragma weak handler = fallback
extern int depth;
void fallback(void) { level++; }
void handler(void);
int main(void) {
  depth = 3;
  handler();
  observe(level);
}
