// A parameter, a local or a local type hides the name of a function's result type.
// native: gcc
// native: clang-19
#include "case.h"
typedef struct point {
  int x;
} point;
typedef struct {
  int x;
} size;
int a, b, c, d;
static point by_parameter(point point) {
  a = 1;
  return point;
}
static size by_local(size given) {
  int size = 2;
  b = size;
  return given;
}
static struct point by_tag(point given) {
  struct point {
    char other;
  };
  c = 3;
  return given;
}
static size by_enumerator(size given) {
  enum { size = 4 };
  d = size;
  return given;
}
int main(void) {
  by_parameter((point){1});
  by_local((size){1});
  by_tag((point){1});
  by_enumerator((size){1});
  observe(a + b + c + d);
}
