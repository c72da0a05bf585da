// A pointer survives being swapped byte by byte with XOR, and being put together from bytes.
#include "case.h"
int a, b;
static void swap(unsigned char *left, unsigned char *right, int size) {
  for (int i = 0; i < size; i++) {
    left[i] ^= right[i];
    right[i] ^= left[i];
    left[i] ^= right[i];
  }
}
int main(void) {
  int *p = &a, *q = &b, *r;
  swap((unsigned char *)&p, (unsigned char *)&q, sizeof p);
  *p = 1; // keep
  unsigned char *bytes = (unsigned char *)&p;
  unsigned *words = (unsigned *)&r;
  for (int i = 0; i < 2; i++, bytes += 4)
    words[i] = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (unsigned)bytes[3] << 24;
  *r += 2; // keep
  observe(b);
}
