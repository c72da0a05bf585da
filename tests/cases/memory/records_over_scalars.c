// A struct is laid over the head of its list, over an array of numbers, and over a struct of other members.
// native: gcc -O0
#include <stddef.h>

#include "case.h"
struct node { int value; struct node *next; };
struct list { long size, capacity; struct node *head; };
struct point { int x, y; };
struct polygon { char corners; int coordinates[8]; };
struct request { short kind; long argument; };
struct view { long header; long payload; };
static void append(struct node **link, struct node *node) {
  struct node *last = (struct node *)((char *)link - offsetof(struct node, next));
  last->next = node; // keep
}
static void shift(void *points, int index) {
  struct point *point = points;
  point[index].y += 3; // keep
}
static long payload_of(const void *message) {
  const struct view *view = message;
  return view->payload;
}
int main(void) {
  struct node node = {4};
  for (int round = 0; round < 2; round++) {
    struct list *list = calloc(2, sizeof *list);
    append(&list[round].head, &node);
    list[0].size++; // drop
    observe(list[round].head->value);
    struct polygon *polygon = calloc(1, sizeof *polygon);
    polygon->coordinates[round + 1] = 1;
    shift(polygon->coordinates, round);
    observe(polygon->coordinates[2 * round + 1]);
    struct request *request = calloc(1, sizeof *request);
    request->argument = 5; // keep
    observe(payload_of(round ? request : calloc(2, sizeof(long))));
  }
}
