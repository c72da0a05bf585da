// A function that changes nothing cannot hand out new blocks, though it falls back on malloc.
#include "case.h"
static int *cached;
static int *obtain(size_t size) { return cached ? cached : malloc(size); }
static void release(int *block) {
  if (cached && cached != block)
    free(block);
  else
    cached = block;
}
int main(void) {
  int *first = obtain(sizeof(int));
  *first = 4; // keep
  release(first);
  observe(*obtain(sizeof(int)));
}
