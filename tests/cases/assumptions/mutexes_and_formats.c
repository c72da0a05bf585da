// Each is reported where it may matter, and not at its harmless twin.
// check: slice --call observe => where [it["line"] for it in assumptions if "robust" in it["message"]] == [@foreign]
// check: slice --call observe => where [it["line"] for it in assumptions if "not hold" in it["message"]] == [@release]
// check: slice --call observe => where [it["line"] for it in assumptions if "%n" in it["message"]] == [@computed]
// check: slice --call observe => where [it["line"] for it in assumptions if "its buffer" in it["message"]] == [@buffer]
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>

#include "case.h"
static pthread_mutex_t *mapped, *own, handed = PTHREAD_MUTEX_INITIALIZER;
static char line[80], buffer[BUFSIZ];
static void echo(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vprintf(format, list); // @computed
  va_end(list);
}
static void say(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vprintf(format, list);
  va_end(list);
}
static void *work(void *unused) {
  pthread_mutex_lock(mapped); // @foreign
  pthread_mutex_unlock(mapped);
  pthread_mutex_lock(own);
  pthread_mutex_unlock(own);
  pthread_mutex_unlock(&handed); // @release
  return 0;
}
int main(void) {
  int count = 0;
  pthread_t t[2];
  setvbuf(stdout, buffer, _IOFBF, sizeof buffer); // @buffer
  setvbuf(stderr, 0, _IONBF, 0);
  mapped = mmap(0, sizeof *mapped, PROT_READ | PROT_WRITE, MAP_SHARED, 3, 0);
  own = malloc(sizeof *own);
  pthread_mutex_init(own, 0);
  pthread_mutex_lock(&handed);
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, work, 0);
  fgets(line, sizeof line, stdin);
  echo(line, &count);
  say("%d", count);
  observe(count);
}
