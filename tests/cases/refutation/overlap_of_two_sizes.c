// A narrow access overlaps a wide one anywhere inside it.
// check: why --from @last_byte --to @get_word => possible
// check: why --from @next_byte --to @get_word => impossible
// check: why --from @word --to @get_byte => possible
// native: gcc -O2
#include "case.h"
union { int words[4]; char bytes[16]; } u, v;
int main(void) {
  int i = input();
  if (i < 0 || i > 2) return 0;
  char *p = (char *)&u.words[i];
  p[3] = 1; // keep @last_byte
  p[4] = 1; // @next_byte
  observe(u.words[i]); // @get_word
  v.words[i] = -1; // keep @word
  observe(v.bytes[4 * i + 3]); // @get_byte
}
