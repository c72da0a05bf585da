// An open file may get another name.
// check: slice --call observe => has @write
#include "case.h"
int main(void) {
  int draft = open("draft", O_WRONLY | O_CREAT, 0600);
  rename("draft", "final");
  write(draft, "a", 1); // @write
  observe(fgetc(fopen("final", "r")));
}
