// A release that may not happen shows no lock to be held, and a block that is filled before it is published says so.
// check: threads --variable hits => where shared[0]["likelihood"] == "likely"
// check: threads --variable job.argument => where shared[0]["handed_over"] and not shared[0]["races"]
#include "case.h"
struct queue { pthread_mutex_t lock; int hits; } queue = {PTHREAD_MUTEX_INITIALIZER};
struct job { int argument; } *slot;
static void finish(struct queue *it, int locked) {
  it->hits++;
  if (locked) pthread_mutex_unlock(&it->lock);
}
static void *work(void *unused) {
  pthread_mutex_lock(&queue.lock);
  struct job *job = slot;
  finish(&queue, 1);
  if (job) observe(job->argument);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, work, 0);
  finish(&queue, 0);
  struct job *job = malloc(sizeof *job);
  job->argument = 1;
  pthread_mutex_lock(&queue.lock);
  slot = job;
  pthread_mutex_unlock(&queue.lock);
}
