// A local that is only passed on needs some value, not the right one.
// native: all
// check: reduce --call observe => has @first; lacks @second
#include "case.h"
int total, noise;
static void add(int v, int w) { total += v; noise = w; }
void (*job)(int, int) = add;
int main(int argc, char **argv) {
  int w = 1; // @first
  observe(w);
  w = argc; // @second
  job(argc, w);
  observe(total);
}
