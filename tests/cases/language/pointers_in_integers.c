#include "case.h"
#include <stdint.h>
int a, b, c;
struct box { int *at; } from, to;
void copy_bytes(void *target, const void *source, size_t size) {
  for (size_t i = 0; i < size; i++) ((char *)target)[i] = ((const char *)source)[i];
}
int main(void) {
  uintptr_t tagged = (uintptr_t)&a | 1;
  *(int *)(tagged & ~(uintptr_t)1) = 3; // keep
  from.at = &b;
  copy_bytes(&to, &from, sizeof to);
  *to.at = 4; // keep
  c = 5; // drop
  observe(a * 10 + b);
}
