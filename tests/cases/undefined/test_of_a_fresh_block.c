// A test inside a statement that stays reads a block, which needs its store. A copy of the struct does not.
// native: all
// check: reduce --call observe => has @flag; lacks @other
#include "case.h"
struct options { int verbose, other, level; };
int total, noise;
static int next(void) { return ++total; }
int main(int argc, char **argv) {
  struct options *chosen = malloc(sizeof *chosen), copy;
  chosen->verbose = argc > 1; // @flag
  chosen->other = 5; // @other
  chosen->level = 2;
  next(), chosen->verbose && noise++;
  copy = *chosen;
  observe(total + copy.level);
}
