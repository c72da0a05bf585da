// One function for each of Examples 13.3 to 13.12.
// check: why --from @3a --to @3b --entry example_3 => possible with 0 < i < 8 and j < 5
// check: why --from @5a --to @5b --entry examples_4_and_5 => possible
// check: why --from @7a --to @7b --entry examples_6_and_7 => possible
// check: why --from @8a --to @8b --entry example_8 => possible with i > 10 and i + 3 == 2 * j - 42
// check: why --from @10a --to @10b --entry examples_9_and_10 => possible with i == k and j != k
// check: why --from @11a --to @11b --entry example_11 => possible
// check: why --from @12a --to @12b --entry example_12 => impossible
#include "case.h"
int a, b, c, y, z, array[100];
void example_3(int i, int j, int x) {
  if (i > 0)
    a = x; // @3a
  if (j < 5)
    if (i < 8)
      y = a;
  observe(y); // @3b
}
void examples_4_and_5(int start, int step) {
  int x = start; // @5a
  while (x < 7) {
    x = step + x;
    if (x == 8)
      observe(x); // @5b
  }
}
void examples_6_and_7(int n) {
  a = y; // @7a
  while (n > 0) {
    int x = input();
    if (x > 0)
      b = a;
    else
      c = b;
    n--;
  }
  z = c; // @7b
}
void example_8(int i, int j, int x) {
  if (i > 96 || j < 21 || j > 70) return;
  array[i + 3] = x; // @8a
  if (i > 10)
    y = array[2 * j - 42]; // @8b
}
void examples_9_and_10(int i, int j, int k, int x) {
  array[i] = x; // @10a
  array[j] = y;
  z = array[k]; // @10b
}
void example_11(int *p, int *q, int x, int limit) {
  *q = x; // @11a
  *p = 1;
  if (limit > 7)
    p = q;
  z = *p; // @11b
}
void example_12(int x) {
  if (x > 0)
    b = a; // @12a
  int copy = x;
  if (copy < 0)
    c = b; // @12b
}
