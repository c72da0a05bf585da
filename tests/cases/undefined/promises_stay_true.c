// What the program promises the compiler must hold in the reduction too.
// native: clang-19 -O2
// native: clang-19 -fsanitize=undefined,nullability -fno-sanitize-recover=all
#include "case.h"
int total, limit, cells[4];
#define COUNT(n) do { __builtin_assume((n) > 0); total++; } while (0)
__attribute__((returns_nonnull)) static int *slot(void) {
  total++;
  return &cells[1];
}
static void fill(int target[static 1], int *_Nonnull other) { total++; }
static void mark(int *cell) __attribute__((nonnull(1)));
static void mark(int *cell) { total++; }
void (*hook)(int *) = mark;
int *current;
int main(int argc, char **argv) {
  limit = argc;
  COUNT(limit);
  slot();
  fill(cells, &limit);
  current = cells;
  hook(current);
  observe(total);
}
