// An argument of a call through a pointer must have a value on every path.
// native: all
#include "case.h"
int total = 40, noise;
static void add(int v, int w) { total += v; noise += w; }
void (*job)(int, int) = add;
int main(int argc, char **argv) {
  int w;
  if (argc > 1) {
    w = input();
    observe(w);
  } else
    w = 0;
  job(argc, w);
  observe(total);
}
