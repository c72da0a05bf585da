// A malloc that runs twice makes two blocks, so a store to one leaves the other.
#include "case.h"
int main(void) {
  int *p[2];
  for (int i = 0; i < 2; i++) p[i] = malloc(sizeof(int));
  *p[0] = 1; // keep
  *p[1] = 2;
  observe(*p[0]);
}
