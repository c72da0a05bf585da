// A derived class has its own type of table, whose functions are called through the base's.
// native: gcc -O0
#include "case.h"
struct shape;
struct shape_table { int (*area)(struct shape *); };
struct shape { const struct shape_table *table; };
struct square;
struct square_table { int (*square_area)(struct square *); int corners; };
struct square { const struct square_table *operations; int side; };
static int of_point(struct shape *point) { return 0; }
static int of_square(struct square *square) {
  return square->side; // keep
}
static const struct shape_table point_table = {of_point};
static const struct square_table square_table = {of_square, 4};
struct item { int count; };
static void bump(struct item *item) {
  item->count++; // keep
}
struct hooks { void (*run)(void *); } hooks;
int main(void) {
  struct shape point = {&point_table};
  struct square square = {&square_table, 7};
  void *all[] = {&point, &square};
  struct shape *shape = all[input() & 1];
  observe(shape->table->area(shape));
  struct item item = {1};
  *(void (**)(struct item *))&hooks.run = bump;
  hooks.run(&item);
  observe(item.count);
}
