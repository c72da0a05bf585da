// The second call stays only for its count. Its argument must not become 0, which makes the shift negative.
// native: all
#include "case.h"
int calls;
static int mask(int bits) {
  calls++;
  return 1 << (bits - 1);
}
int main(int argc, char **argv) {
  observe(mask(argc));
  mask(argc + 1);
  observe(calls);
}
