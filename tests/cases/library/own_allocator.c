// The C library relies on the program's own allocator, even if no call of it stays.
// native: gcc
#include "case.h"
static _Alignas(16) char arena[1 << 20];
static size_t used;
void *malloc(size_t size) {
  void *block = arena + used;
  used += (size + 15) & ~15ul;
  return block;
}
void *calloc(size_t count, size_t size) { return malloc(count * size); }
void free(void *block) {}
int main(void) {
  char *copy = strdup("abc");
  observe(strlen(copy));
}
