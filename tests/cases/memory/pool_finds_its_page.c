// A pool gets from a block to its page by masking the address.
// check: slice --call observe => has @shrink
#include <stdint.h>

#include "case.h"
struct page { int used; char bytes[4000]; } *current;
void *last;
static void *take(size_t size) {
  if (size > 100) return malloc(size);
  char *block = current->bytes + current->used;
  current->used += size;
  return block;
}
static void give(void *block, int large) {
  if (large) {
    free(block);
    return;
  }
  last = block;
  ((struct page *)((uintptr_t)block & ~4095UL))->used -= 8; // @shrink
}
int main(void) {
  current = aligned_alloc(4096, 4096);
  current->used = 0;
  void *block = take(8 + (input() & 200));
  give(block, input());
  observe(current->used);
}
