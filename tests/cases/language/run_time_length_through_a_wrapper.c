// A length from run time may take in the whole struct, from its first member. A string stays in its array.
#include "case.h"
struct message { char tag[4]; int length; } in = {"abc", 7}, out;
static void copy(void *target, const void *source, size_t size) {
  memcpy(target, source, size); // keep
}
int main(void) {
  copy(out.tag, in.tag, sizeof in); // keep
  strcpy(out.tag, "x"); // drop
  observe(out.length);
}
