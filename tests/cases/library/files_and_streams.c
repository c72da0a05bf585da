// check: slice --call observe => has @write @close @skip @format; lacks @log @other
#include "case.h"
char line[16], text[16], other[16];
int main(void) {
  int count = 0;
  snprintf(text, sizeof text, "%d%n", input(), &count); // @format
  snprintf(other, sizeof other, "%d", input()); // @other
  FILE *out = fopen("data", "w");
  fputs(text, out); // @write
  fprintf(stderr, "%s\n", other); // @log
  fclose(out); // @close
  FILE *in = fopen("data", "r");
  fgetc(in); // @skip
  fgets(line, sizeof line, in);
  observe(line[0] + count);
}
