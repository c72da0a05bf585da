#include "case.h"
int released, noise;
static void release(int *held) { released = released * 10 + *held; }
int work(int stop) {
  int outer __attribute__((cleanup(release))) = 1; // keep
  for (int i = 0; i < 2; i++) {
    int inner __attribute__((cleanup(release))) = 2 + i; // keep
    if (stop == 1) continue;
    noise++; // drop
    if (stop == 2) goto out; // keep
    if (stop < 0) return 0; // keep
  }
out:
  return 1;
}
int main(void) {
  int stop = input();
  work(stop);
  observe(released * 10 + stop);
}
