// The ends of a strong core chop may lie on a cycle through several threads.
// check: chop --from @sum --to @sum --strong-core => has @sum
// check: chop --from @seed --to @sum --strong-core => has @seed @leaf
#include "case.h"
struct job { int depth, seed, result; };
static void *work(void *given) {
  struct job *job = given;
  if (job->depth < 2) {
    job->result = job->seed; // @leaf
    return 0;
  }
  struct job first = {job->depth - 1, job->seed}, second = {job->depth - 2};
  pthread_t t;
  pthread_create(&t, 0, work, &first);
  work(&second);
  pthread_join(t, 0);
  job->result = first.result + second.result; // @sum
  return 0;
}
int main(void) {
  struct job job = {3};
  job.seed = input(); // @seed
  work(&job);
  observe(job.result);
}
