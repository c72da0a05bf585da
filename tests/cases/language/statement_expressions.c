#include "case.h"
#define MAX(a, b) ({ __typeof__(a) a_ = (a), b_ = (b); a_ > b_ ? a_ : b_; })
int x, y, noise;
int pick(int v) {
  noise = ({ if (v < 0) return 7; 1; }); // keep
  return v ?: 9;
}
int main(void) {
  x = input(); // keep
  y = MAX(x, 1); // keep
  noise = MAX(noise, y); // drop
  observe(y + pick(x) + _Generic(x, int: 100, default: noise));
}
