// The result of a library call may be any value of its type, whatever the model says that it carries.
// check: why --from @wide --to @get => possible
// native: gcc -O2
#include "case.h"
#include <sys/mman.h>
int a;
int main(void) {
  unsigned long block = (unsigned long)mmap(0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block >> 32 != 0 && block >> 63 == 0 && strtol("5000000000", 0, 10) == 5000000000)
    a = 1; // @wide
  observe(a); // @get
}
