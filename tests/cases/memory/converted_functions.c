// A function gets another type before it has a prototype, and through a union of two structs.
// native: gcc -O0
#include "case.h"
struct item { int value; };
int total;
void late();
static void idle(void *unused) {}
static void (*table[2])(void *) = {idle, (void (*)(void *))late};
static void typed(struct item *item, int times) {
  total += times * item->value; // keep
}
static void untyped(void *unused, int times) {}
union { struct { void (*run)(struct item *, int); } typed; struct { void (*run)(void *, int); } any; } hook;
int main(void) {
  struct item item = {4};
  table[input() & 1](&item);
  hook.any.run = untyped;
  hook.typed.run = typed;
  hook.any.run(&item, 2);
  observe(total);
}
void late(struct item *item) {
  total = item->value; // keep
}
