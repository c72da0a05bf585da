// A value that gets to a test stays, although the statement under the test then cannot run.
#include "case.h"
int a[2];
int main(void) {
  int n = input(), stop = 0, index = 0;
  if (n > 0) {
    stop = 1; // keep
    index = 1; // keep
  }
  if (!stop) observe(n);
  a[0] = 5; // keep
  a[index] = 6; // keep
  if (n <= 0 || index == 1) observe(a[0]);
}
