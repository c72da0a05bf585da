/* A pool of two workers that run jobs through function pointers, and account for their work.
 * With -DBUG shutting down wakes one worker only, and main waits for the other for ever. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

enum { WORKERS = 2, JOBS = 2 };

struct job {
  int (*run)(int);
  int argument;
};

struct {
  struct job jobs[JOBS];
  int submitted, started, finished, closing;
  pthread_mutex_t lock;
  pthread_cond_t work;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER};

int done[WORKERS], idle_waits, results;

static int square(int n) { return n * n; }
static int negate(int n) { return -n; }

static void submit(int (*run)(int), int argument) {
  pthread_mutex_lock(&pool.lock);
  pool.jobs[pool.submitted] = (struct job){run, argument};
  pool.submitted++;
  pthread_cond_signal(&pool.work);
  pthread_mutex_unlock(&pool.lock);
  fprintf(stderr, "submitted %d\n", argument);
}

static void *worker(void *argument) {
  long id = (long)argument;
  for (;;) {
    pthread_mutex_lock(&pool.lock);
    while (pool.started == pool.submitted && !pool.closing) {
      idle_waits++;
      pthread_cond_wait(&pool.work, &pool.lock);
    }
    if (pool.started == pool.submitted) {
      pthread_mutex_unlock(&pool.lock);
      return NULL;
    }
    struct job job = pool.jobs[pool.started++];
    pthread_mutex_unlock(&pool.lock);

    results += job.run(job.argument);
    done[id]++;

    pthread_mutex_lock(&pool.lock);
    pool.finished++;
    pthread_mutex_unlock(&pool.lock);
  }
}

int main(void) {
  pthread_t workers[WORKERS];
  for (long id = 0; id < WORKERS; id++) pthread_create(&workers[id], NULL, worker, (void *)id);
  submit(square, 3);
  submit(negate, 4);
  pthread_mutex_lock(&pool.lock);
  pool.closing = 1;
#ifdef BUG
  pthread_cond_signal(&pool.work);
#else
  pthread_cond_broadcast(&pool.work);
#endif
  pthread_mutex_unlock(&pool.lock);
  for (int id = 0; id < WORKERS; id++) pthread_join(workers[id], NULL);
  assert(pool.finished == JOBS);
  printf("sum %d of %d and %d jobs, %d idle waits\n", results, done[0], done[1], idle_waits);
  return 0;
}
