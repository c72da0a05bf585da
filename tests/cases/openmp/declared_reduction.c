// The combiner and the initialiser call functions, which read globals.
// native: gcc
// native: clang-19
// check: slice --call observe => has @weight @floor; lacks @unrelated
#include "case.h"
struct best {
  int value, count;
};
int weight, lowest, unrelated;
static void start(struct best *own, const struct best *original) { *own = (struct best){lowest + original->count, 0}; }
static void merge(struct best *into, const struct best *from) {
  into->value += from->value * weight;
  into->count += from->count;
}
#pragma omp declare reduction(mix : struct best : merge(&omp_out, &omp_in)) initializer(start(&omp_priv, &omp_orig))
int main(void) {
  struct best all = {0, 0};
  weight = 1; // @weight
  lowest = 7; // @floor
  unrelated = 1; // @unrelated
#pragma omp parallel for reduction(mix : all) num_threads(4)
  for (int i = 0; i < 8; i++)
    all.value += i;
  observe(all.value);
}
