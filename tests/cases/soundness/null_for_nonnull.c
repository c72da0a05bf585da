// A nonnull parameter is not given 0.
// native: all
#include "case.h"
struct stats { int n; };
int total;
__attribute__((nonnull)) static void account(struct stats *s, int v) { s->n++; total += v; }
int main(int argc, char **argv) {
  struct stats st = {0};
  account(&st, argc);
  observe(total);
}
