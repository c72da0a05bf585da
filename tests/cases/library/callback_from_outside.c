// A comparator that comes from a library may write the elements that it is given.
// check: slice --call observe => has @search
#include "case.h"
typedef int (*Comparator)(const void *, const void *);
Comparator find_comparator(void);
int key, table[4];
int main(void) {
  bsearch(&key, table, 4, sizeof(int), find_comparator()); // @search
  observe(key);
}
