// A region indexes an array whose row length only its function has computed.
// native: gcc
// native: clang-19
#include "case.h"
static int corner(int rows, int columns, int grid[rows][columns]) {
#pragma omp parallel for num_threads(2)
  for (int i = 0; i < 3; i++)
    grid[i][1] = i + 1;
  return 0;
}
int main(void) {
  int cells[3][4] = {0}, width = 0;
  width = 4;
  corner(3, width, cells);
  observe(cells[2][1]);
}
