// What a callee writes through an address, for this call and this argument alone.
// check: slice --at @call:&size --forward => has @call @size; lacks @kind @second
// check: slice --at @call:8 --forward => has @call @size; lacks @kind
// check: slice --at @call:size => has @call @fills; lacks @fills_kind
// check: slice --at @array:text --forward => has @array @text; lacks @size
// check: slice --at @scan:&scanned --forward => has @scan @scanned; lacks @size
// check: slice --at @reads:kind => has @reads @fills_kind; lacks @fills
// check: chop --from @call:size --to @size => has @call @size
// check: why --from @call:size --to @size => where [(s["line"], s["through"]) for s in path] == [(@call, "size"), (@size, "size")]
// check: why --from @call:size --to @kind => impossible
// check: why --from @call --to @head:out => where (path[-1]["line"], path[-1]["through"]) == (@head, "out")
// check: slice --at @held:value --forward => has @pointed
#include "case.h"
static void fill(int *out, int *other) { // @head
  *out = input(); // @fills
  *other = input(); // @fills_kind
}
static void name(char *to) { to[0] = input(); }
static void show(const int *what) { printf("%d", *what); }
static void hold(int value) { // @held
  int *at = &value;
  observe(*at); // @pointed
}
int main(void) {
  int size = 0, kind = 0, second = 0, spare = 0, scanned = 0;
  char text[4] = "";
  fill(&size, &kind); // @call
  fill(&second, &spare);
  name(text); // @array
  scanf("%d", &scanned); // @scan
  show(&kind); // @reads
  observe(size); // @size
  observe(kind); // @kind
  observe(second); // @second
  observe(text[0]); // @text
  observe(scanned); // @scanned
  hold(1);
}
