// For gcc, a function is another name of a second one.
// native: gcc
// native: clang-19
#include "case.h"
int n, q;
static int impl(int a) { return a + q; }
#if !defined(__clang__)
int api(int) __attribute__((alias("impl")));
_Static_assert(sizeof n == 4, "");
#else
int api(int a) { return a; }
#endif
static void *th(void *p) { n = api(3); return 0; }
int main(void) { pthread_t t; q = 2; pthread_create(&t, 0, th, 0); pthread_join(t, 0); observe(n); }
