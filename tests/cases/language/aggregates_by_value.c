#include "case.h"
typedef struct { int x, y; unsigned low : 3, high : 5; } point;
point shifted(point p, int by) {
  p.x += by; // keep
  p.y -= by; // drop
  return p;
}
point unused_result(int *at) {
  *at += 1; // keep
  return (point){1, 2};
}
int main(void) {
  point p = {.x = input(), .high = 9}, q;
  p.low = 2; // keep
  q = input() > 0 ? shifted(p, 10) : p;
  unused_result(&q.x);
  observe(q.x * 100 + q.low + q.high);
}
