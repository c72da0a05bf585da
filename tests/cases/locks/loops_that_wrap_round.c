// Each loop that joins seems to cover the loop that creates, until an unsigned number wraps round.
#include "case.h"
static int first, second, third;
static void *set_first(void *unused) {
  first = 1; // keep
  return 0;
}
static void *set_second(void *unused) {
  second = 2; // keep
  return 0;
}
static void *set_third(void *unused) {
  third = 3; // drop
  return 0;
}
int main(void) {
  pthread_t a[2], b[2], c[2];
  int start = input();
  if (start == 0) {
    for (unsigned i = -1u; ++i < 2;) pthread_create(&a[i], 0, set_first, 0);
    for (unsigned i = 1; i < 2; i++) pthread_join(a[i], 0);
    first = 7;
    observe(first);
  } else if (start == 1) {
    unsigned low = -(input() & 1);
    for (unsigned i = low; i != 1; i++) pthread_create(&b[i + 1], 0, set_second, 0);
    for (unsigned i = low; i < 1; i++) pthread_join(b[i + 1], 0);
    second = 7;
    observe(second);
  } else {
    for (unsigned i = 0; i < 2; i++) pthread_create(&c[i], 0, set_third, 0);
    for (unsigned i = 0; i < 2; i++) pthread_join(c[i], 0);
    third = 7;
    observe(third);
  }
}
