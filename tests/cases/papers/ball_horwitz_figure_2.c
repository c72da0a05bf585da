// Without the break, the product would run on past the limit.
#include "case.h"
int main(void) {
  int n = input() + 3, limit = 5;
  int sum = 0;
  int product = 1, i = 0;
  while (i < n) {
    i = i + 1; // keep
    sum = sum + i; // drop
    if (limit / i < product)
      break; // keep
    product = product * i; // keep
  }
  printf("%d\n", sum); // drop
  observe(product);
}
