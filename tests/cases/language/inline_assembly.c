#include "case.h"
int cell, other;
int main(void) {
  int in = input(), out = 0;
  other = 4; // drop
  __asm__("leal 1(%1), %0" : "=r"(out) : "r"(in)); // keep
  __asm__ volatile("incl %0" : "+m"(cell)); // keep
  __asm__ volatile("addl $5, cell(%%rip)" ::: "memory"); // keep
  observe(out * 100 + cell);
}
