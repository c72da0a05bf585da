// A function with no body does what its types allow, and no more.
// check: slice --entry constant --call observe => has @behind; lacks @reads @no_memory
// check: slice --entry neighbour --call observe => lacks @member
// check: slice --entry unrelated --call observe => lacks @through
// check: slice --entry attached --call observe => has @by_member
// check: slice --entry container --call observe => has @by_element
// check: slice --entry cursor --call observe => has @later
// check: slice --entry found --call observe => has @by_result
// check: slice --entry numbered --call observe => has @set; lacks @other
// check: slice --entry fresh --call observe => lacks @own_block
// check: slice --entry called_back --call observe => has @context
#include "case.h"
struct view { int *cell; } view;
struct reader { char *next; };
struct table;
void print(const int *), touch(const struct view *), fill(int *), both(struct view *, double *);
void attach(struct view *, int *), put(struct table *, void *), advance(struct reader *);
void each(void (*)(void *), void *), set(int, int);
int lib_open(void), lib_get(int), *cell_of(struct view *);
struct table *new_table(void);
void *get(struct table *);
__attribute__((const)) int hash(int *);
__attribute__((malloc)) int *copy(const int *);
void constant(void) {
  int x = 0;
  struct view mine = {&x};
  print(&x); // @reads
  hash(&x); // @no_memory
  touch(&mine); // @behind
  observe(x);
}
void neighbour(void) {
  struct { int a, b; } pair = {1, 2};
  fill(&pair.a); // @member
  observe(pair.b);
}
void unrelated(void) {
  int x = 0;
  double y;
  struct view mine = {&x};
  both(&mine, &y);
  y = 1;
  *mine.cell = 2; // @through
  observe(y);
}
void attached(void) {
  int x;
  struct view mine;
  attach(&mine, &x);
  x = 0;
  *mine.cell = 1; // @by_member
  observe(x);
}
void container(void) {
  int x;
  struct table *table = new_table();
  put(table, &x);
  int *element = get(table);
  x = 0;
  *element = 1; // @by_element
  observe(x);
}
void cursor(void) {
  char text[8];
  struct reader reader = {&text[0]};
  advance(&reader);
  text[5] = 1; // @later
  observe(*reader.next);
}
void found(void) {
  int x;
  struct view mine = {&x};
  int *cell = cell_of(&mine);
  x = 0;
  *cell = 1; // @by_result
  observe(x);
}
void numbered(void) {
  int first = lib_open();
  int second = lib_open();
  set(first, 1); // @set
  set(second, 2); // @other
  observe(lib_get(first));
}
void fresh(void) {
  int x = 0;
  *copy(&x) = 1; // @own_block
  observe(x);
}
static void report(void *context) { observe(*(int *)context); }
void called_back(void) {
  int x = 1; // @context
  each(report, &x);
}
