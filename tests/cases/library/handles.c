// Files and sockets are apart unless they can be the same.
// check: slice --entry named --call observe => has @same; lacks @different
// check: slice --entry computed --call observe => has @literal @any; lacks @temporary
// check: slice --entry sockets --call observe => has @asked; lacks @elsewhere
// check: slice --entry given --call observe => has @maybe
// check: slice --entry outside_key --call observe => has @value
#include "case.h"
#include <sys/socket.h>
char path[16], byte;
extern pthread_key_t key;
void named(void) {
  fputc(1, fopen("./data", "w")); // @same
  fputc(2, fopen("log", "w")); // @different
  observe(fgetc(fopen("data", "r")));
}
void computed(void) {
  fputc(1, fopen("data", "w")); // @literal
  fputc(2, fopen(path, "w")); // @any
  fputc(3, tmpfile()); // @temporary
  observe(fgetc(fopen(path, "r")));
}
void sockets(void) {
  int first = socket(AF_INET, SOCK_STREAM, 0);
  int second = socket(AF_INET, SOCK_STREAM, 0);
  write(first, "a", 1); // @asked
  write(second, "b", 1); // @elsewhere
  read(first, &byte, 1);
  observe(byte);
}
void given(int descriptor) {
  write(descriptor, "a", 1); // @maybe
  observe(getchar());
}
void outside_key(void) {
  int x;
  pthread_setspecific(key, &x);
  x = 1; // @value
  observe(*(int *)pthread_getspecific(key));
}
