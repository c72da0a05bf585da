// Each of these sites makes two blocks, so the store to the second does not overwrite the first.
#include "case.h"
int *called[2], *started[2], *nested[2], *jumped[2], *thrown[2], rounds;
jmp_buf again;
static void fill(int i) { called[i] = calloc(1, sizeof(int)); }
static void *run(void *i) { started[(long)i] = calloc(1, sizeof(int)); return 0; }
static void descend(int i) { nested[i] = calloc(1, sizeof(int)); if (i) descend(i - 1); }
int main(void) {
  fill(0);
  fill(1);
  pthread_t threads[2];
  for (long i = 0; i < 2; i++) pthread_create(&threads[i], 0, run, (void *)i);
  for (long i = 0; i < 2; i++) pthread_join(threads[i], 0);
  descend(1);
  int count = 0;
back:
  jumped[count++] = calloc(1, sizeof(int));
  if (count < 2) goto back;
  setjmp(again);
  int *block = calloc(1, sizeof(int));
  thrown[rounds++] = block;
  if (rounds < 2) longjmp(again, 1);
  *called[0] = 1; // keep
  *called[1] = 0;
  *started[0] = 2; // keep
  *started[1] = 0;
  *nested[0] = 4; // keep
  *nested[1] = 0;
  *jumped[0] = 8; // keep
  *jumped[1] = 0;
  *thrown[0] = 16; // keep
  *thrown[1] = 0;
  observe(*called[0] + *started[0] + *nested[0] + *jumped[0] + *thrown[0]);
}
