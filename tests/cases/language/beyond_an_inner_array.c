// A pointer may leave a row for the next, and a member for the struct that holds it.
// check: slice --entry flat --call observe => has @cell
// check: slice --entry cleared --call observe => has @clear
// check: slice --entry rows --call observe => has @same_row; lacks @other_row
// check: slice --entry by_variable --call observe => has @id
// check: slice --entry by_one --call observe => has @length
// check: slice --entry by_header --call observe => has @header
// check: slice --entry inside --call observe => lacks @neighbour
#include "case.h"
#include <stddef.h>
static int grid[4][4];
static struct item { char length; char name[7]; int id; } item;
struct header { long size; };
struct { struct header header; char text[16]; } block;
void flat(void) {
  grid[1][1] = input(); // @cell
  int *cells = &grid[0][0];
  observe(cells[input() + 4]);
}
void cleared(void) {
  memset(grid[0], 0, (input() + 2) * sizeof grid[0]); // @clear
  observe(grid[1][1]);
}
void rows(void) {
  grid[0][1] = 1; // @same_row
  grid[1][1] = 2; // @other_row
  observe(grid[0][input() + 1]);
}
static void *owner(void *member, size_t offset) { return (char *)member - offset; }
void by_variable(void) {
  item.id = input(); // @id
  observe(((struct item *)owner(item.name, offsetof(struct item, name)))->id);
}
void by_one(void) {
  item.length = input(); // @length
  char *name = item.name;
  observe(((struct item *)(name - offsetof(struct item, name)))->length);
}
void by_header(void) {
  block.header.size = input(); // @header
  char *text = block.text;
  observe(((struct header *)text - 1)->size);
}
void inside(void) {
  item.id = 1; // @neighbour
  char *end = item.name + 6;
  observe(*(end - (input() + 1)));
}
