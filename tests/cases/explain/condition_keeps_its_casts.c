// A cast stays in a condition where C would compute in another type without it.
// check: why --from @source --to @carries => where condition.startswith("(uint64_t)a + b >")
// check: why --from @source --to @wraps => where condition.startswith("(uint32_t)c - d >")
// check: why --from @source --to @mixed => where condition.startswith("(int64_t)a < i")
// check: why --from @source --to @plain => where condition.startswith("c + d >")
// check: why --from @source --to @steps => where condition.startswith("*text++ ==")
// check: why --from @source --to @large => where condition.startswith("a - 3000000000u >")
// check: why --from @source --to @shifts => where condition.startswith("((uint64_t)a >> 1) * 8 >")
// check: why --from @source --to @real => where condition.startswith("f * 0.1f ==")
#include "case.h"
void check(unsigned a, unsigned b, unsigned char c, unsigned char d, int i, const char *text, float f) {
  int x = input(); // @source
  if ((unsigned long long)a + b > 0xffffffffULL)
    observe(x); // @carries
  if ((unsigned)c - d > 300)
    observe(x); // @wraps
  if ((long long)a < i)
    observe(x); // @mixed
  if (c + d > 300)
    observe(x); // @plain
  if (a - 3000000000u > 2000000000u)
    observe(x); // @large
  if (((unsigned long long)a >> 1) * 8 > 4294967296ULL)
    observe(x); // @shifts
  if (f * 0.1f == 1.0f)
    observe(x); // @real
  if (*text++ == 'a')
    observe(x); // @steps
}
