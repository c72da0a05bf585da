// A label stays with its `__label__` declaration, though no jump to it does.
#include "case.h"
int main(void) {
  int value = 1, other = 0;
  {
    __label__ past;
    value = 2; // keep
    if (input()) goto past; // drop
    other = 3; // drop
  past:;
  }
  observe(value);
}
