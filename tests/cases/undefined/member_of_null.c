// Taking the address of a member is undefined for null, though nothing is read there.
// native: all
#include "case.h"
struct list { int size, first; } items;
int total, *last;
static int next(void) { return ++total; }
static void note(struct list *list) { last = &list->first + next() - 1; }
int main(void) {
  note(&items);
  observe(total);
}
