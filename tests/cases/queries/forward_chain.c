// check: slice --at @source --forward => has @first @second @third; lacks @other
#include "case.h"
int x, y, z, w, other;
int main(void) {
  x = input(); // @source
  y = x + 1;   // @first
  z = y + 1;   // @second
  w = z + 1;   // @third
  other = 1;   // @other
}
