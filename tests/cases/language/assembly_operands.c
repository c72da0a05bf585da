// Assembly touches its operands. It follows their pointers only with a memory clobber, or an address in its text.
// check: slice --entry in_registers --call observe => has @through; lacks @hides
// check: slice --entry clobbered --call observe => has @clobber @address
// check: slice --entry one_member --call observe => has @own; lacks @neighbour
#include "case.h"
void in_registers(void) {
  int x = 0, *p = &x, *q;
  __asm__("mov %1, %0" : "=r"(q) : "r"(p));
  __asm__ volatile("" : : "r"(p)); // @hides
  *q = 1; // @through
  observe(x);
}
void clobbered(void) {
  int x = 0;
  __asm__ volatile("" : : "r"(&x) : "memory"); // @clobber
  __asm__ volatile("incl (%0)" : : "r"(&x)); // @address
  observe(x);
}
void one_member(void) {
  struct { int a, b; } pair = {1, 2};
  __asm__("incl %0" : "+m"(pair.a)); // @own
  __asm__("incl %0" : "+m"(pair.b)); // @neighbour
  observe(pair.a);
}
