#include "case.h"
static total, noise;
add(amount, scale) char scale; {
  total += amount * scale; // keep
  noise++; // drop
  return;
}
main() {
  add(input(), 3); // keep
  later(2); // keep
  observe(total);
}
later(by) { total += by; }
