// An #embed goes with its initialiser.
// native: clang-19
#include "case.h"
static const char text[] = {
#embed "operations.def"
};
int main(void) {
  char copy[64] = {
#embed "operations.def" limit(4)
  };
  copy[0] = text[0];
  observe(2);
}
