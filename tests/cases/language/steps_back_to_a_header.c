// Each way of stepping back leaves the payload for its header.
#include "case.h"
struct header { int a, b, c, d; };
struct slot { struct header header; char data[16]; int end; } slot;
int main(void) {
  int back = sizeof(struct header), offset = -back;
  char *first = slot.data, *second = slot.data, *third = slot.data;
  first -= back;
  ((struct header *)first)->a = 1; // keep
  ((struct header *)(second - back))->b = 2; // keep
  ((struct header *)&third[-back])->c = 3; // keep
  ((struct header *)((char *)slot.data + offset))->d = 4; // keep
  slot.data[input() & 7] = 5; // drop
  observe(slot.header.a + slot.header.b + slot.header.c + slot.header.d);
}
