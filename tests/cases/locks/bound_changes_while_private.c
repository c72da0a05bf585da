// The two loops read one member, but a write through a private pointer comes between, so a thread stays unjoined.
// check: slice --races --distance 0 => has @writes @reads
#include "case.h"
struct options { int workers; };
static struct options preset = {1};
static int result;
static void *work(void *second) {
  if (second) result = 42; // @writes
  return 0;
}
int main(void) {
  pthread_t threads[2];
  struct options *own = malloc(sizeof *own);
  struct options *used = input() ? &preset : own;
  own->workers = 2;
  for (long i = 0; i < used->workers; i++) pthread_create(&threads[i], 0, work, (void *)i);
  own->workers = 1;
  for (long i = 0; i < used->workers; i++) pthread_join(threads[i], 0);
  observe(result); // @reads
}
