// An instance owns what its argument names. Its parent does before the spawn, and after the join.
// check: slice --races --distance 0 => lacks @safe
#include "case.h"
struct job { int id, sum; } jobs[2];
int by_id[2];
static void *in_array(void *argument) {
  struct job *job = argument;
  job->sum++; // @safe
  by_id[job->id] = 1; // @safe
  return 0;
}
static void *in_block(void *block) {
  ++*(int *)block; // @safe
  free(block); // @safe
  return 0;
}
static void array_of_jobs(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) {
    jobs[i].id = i; // @safe
    jobs[i].sum = 1; // @safe
    pthread_create(&t[i], 0, in_array, &jobs[i]);
  }
  for (int i = 0; i < 2; i++) {
    pthread_join(t[i], 0);
    jobs[i].sum = 0; // @safe
  }
}
static void block_for_each(void) {
  pthread_t t;
  for (int i = 0; i < 2; i++) {
    int *block = malloc(sizeof *block);
    *block = i; // @safe
    pthread_create(&t, 0, in_block, block);
  }
}
int main(void) {
  array_of_jobs();
  block_for_each();
}
