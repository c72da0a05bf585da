// A cast stays in a condition where C would compute in another type without it.
// check: why --from @source --to @carries => where condition.startswith("(uint64_t)a + b >")
// check: why --from @source --to @wraps => where condition.startswith("(uint32_t)c - d >")
// check: why --from @source --to @mixed => where condition.startswith("(int64_t)a < i")
// check: why --from @source --to @plain => where condition.startswith("c + d >")
// check: why --from @source --to @steps => where condition.startswith("*text++ ==")
#include "case.h"
void check(unsigned a, unsigned b, unsigned char c, unsigned char d, int i, const char *text) {
  int x = input(); // @source
  if ((unsigned long long)a + b > 0xffffffffULL)
    observe(x); // @carries
  if ((unsigned)c - d > 300)
    observe(x); // @wraps
  if ((long long)a < i)
    observe(x); // @mixed
  if (c + d > 300)
    observe(x); // @plain
  if (*text++ == 'a')
    observe(x); // @steps
}
