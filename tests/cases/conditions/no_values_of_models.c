// The choices inside a library function's model are not values of the program.
// check: why --from @set --to @get => where condition == "1"
// check: why --from @set --to @get_if_open => where condition == "fp != 0"
// check: why --from @set --to @get_if_read => where condition == "fp != 0 && fgetc() == 10"
#include "case.h"
void *lib_new(void);
void lib_on(void *, void (*)(void));
void lib_use(void *);
int x, y, z;
static void handler(void) { z++; }
int main(void) {
  void *base = lib_new();
  lib_on(base, handler);
  x = 1; // @set
  lib_use(base);
  y = x; // @get
  FILE *fp = fopen("name", "r");
  if (!fp) return 1;
  y = x; // @get_if_open
  if (fgetc(fp) == '\n')
    y = x; // @get_if_read
}
