// The operand of typeof runs if its type has a variable length.
// check: slice --call observe => has @step
#include "case.h"
int main(void) {
  int n = 2, row = 0, cells[n][n];
  __typeof__(cells[row++]) copy; // @step
  observe(row);
}
