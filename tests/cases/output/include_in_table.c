// A table that goes takes its #include along.
// native: gcc
// native: clang-19
// check: slice --call observe => lacks @table
#include "case.h"
static const char *names[] = { // @table
#define OP(name, value) #name,
#include "operations.def"
#undef OP
};
static int unused(void) {
  enum {
#define OP(name, value) name = value,
#include "operations.def"
#undef OP
  };
  struct {
#define OP(name, value) int name;
#include "operations.def"
#undef OP
  } counts = {0};
  return counts.ADD + SUB;
}
int main(void) {
  int values[] = {
#define OP(name, value) value,
#include "operations.def"
#undef OP
  };
  int pair[2] = {
#define OP(name, value) value,
#include "operations.def"
  };
  int idle = values[0] + pair[1] + unused() + names[0][0];
  observe(2);
}
