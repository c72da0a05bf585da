// Only the arguments keep `step` from being read with no value, also in the call that stays for its count.
// native: all
#include "case.h"
int calls;
static int pick(int set, int unset) {
  int step;
  calls++;
  if (set) step = 2;
  if (!unset) return step > 1 ? 3 : 4;
  return 0;
}
int main(int argc, char **argv) {
  observe(pick(argc, argc - 1));
  pick(argc - 1, argc);
  observe(calls);
}
