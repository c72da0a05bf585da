// A cast of a pointer plus a variable leads past the header only if the variable is surely large enough.
// native: gcc -O2
#include "case.h"
struct head { int length, kind; };
struct message { short words[6]; };
struct body { short words[2]; };
int main(void) {
  struct head *first = calloc(4, sizeof(struct message)), *second = calloc(1, 64), one, two;
  struct message message = {{12}};
  struct body body = {{3}};
  for (size_t at = 0; at < 4 * sizeof message; at += sizeof message)
    memcpy((struct message *)((char *)first + at), &message, sizeof message); // keep
  memcpy(&one, first, sizeof one);
  observe(one.length);
  int header = sizeof *second, changed = sizeof *second;
  if (input()) changed -= 8;
  memcpy((struct body *)((char *)second + header), &body, sizeof body); // loose
  memcpy((struct body *)((char *)second + changed), &body, sizeof body); // keep
  memcpy(&two, second, sizeof two);
  observe(two.length);
}
