#include "case.h"
int total, noise;
int main(void) {
  static void *const table[] = {&&add, &&twice, &&done};
  int step = input() > 0;
  goto *table[step];
add:
  total += 3; // keep
  noise++; // drop
twice:
  total = total * 2 + 1; // keep
  goto *table[2];
done:
  observe(total);
}
