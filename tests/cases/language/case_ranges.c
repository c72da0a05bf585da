#include "case.h"
int a, b;
int main(void) {
  switch (input()) {
  case -5 ... 0:
    a = 1; // keep
    break;
  case 1: // drop
    b = 2; // drop
    __attribute__((fallthrough));
  case 2:
    b++; // drop
  }
  observe(a);
}
