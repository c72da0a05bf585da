// Every case falls into the last, which a reduction still reaches only through the switch.
// check: slice --at @last => has @choice
// check: slice --at @choice --forward => has @last; lacks @after
#include "case.h"
int a, b;
int main(void) {
  int choice = input(); // @choice
  switch (choice) {
  case 0:
    a = 1;
  default:
    b = 2; // @last
  }
  observe(3); // @after
}
