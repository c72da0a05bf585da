// Members of a union overlap at different addresses, and a stride of 5 aligns nothing.
// check: why --from @put --to @get => possible
// check: why --from @other --to @get => impossible
// native: gcc -O2
#include "case.h"
union __attribute__((packed)) record {
  struct __attribute__((packed)) { char tag; int v; } late;
  int early;
} records[4];
int main(void) {
  int i = input();
  if (i < 0 || i > 2) return 0;
  records[i].late.v = 7; // keep @put
  records[i + 1].late.v = 9; // @other
  observe(records[i].early); // @get
}
