/* A bounded queue with one producer and two consumers, and statistics on its traffic.
 * With -DBUG a consumer tests for an empty queue with `if`, and can take what the other took. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

enum { CAPACITY = 2, ITEMS = 2 };

struct queue {
  int items[CAPACITY], head, size;
  pthread_mutex_t lock;
  pthread_cond_t changed;
} queue = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

struct { int puts, waits, peak; } stats;

static void trace(const char *what, int value) { fprintf(stderr, "queue: %s %d\n", what, value); }

static void put(struct queue *q, int item) {
  pthread_mutex_lock(&q->lock);
  while (q->size == CAPACITY) {
    stats.waits++;
    pthread_cond_wait(&q->changed, &q->lock);
  }
  q->items[(q->head + q->size) % CAPACITY] = item;
  q->size++;
  if (q->size > stats.peak) stats.peak = q->size;
  pthread_cond_broadcast(&q->changed);
  pthread_mutex_unlock(&q->lock);
  stats.puts++;
}

static int take(struct queue *q) {
  pthread_mutex_lock(&q->lock);
#ifdef BUG
  if (q->size == 0) {
#else
  while (q->size == 0) {
#endif
    stats.waits++;
    pthread_cond_wait(&q->changed, &q->lock);
  }
  assert(q->size > 0);
  int item = q->items[q->head];
  q->head = (q->head + 1) % CAPACITY;
  q->size--;
  pthread_cond_broadcast(&q->changed);
  pthread_mutex_unlock(&q->lock);
  return item;
}

static void *producer(void *unused) {
  for (int i = 1; i <= ITEMS; i++) put(&queue, i);
  return unused;
}

static void *consumer(void *unused) {
  int item = take(&queue);
  trace("took", item);
  return unused;
}

int main(void) {
  pthread_t threads[3];
  pthread_create(&threads[0], NULL, producer, NULL);
  pthread_create(&threads[1], NULL, consumer, NULL);
  pthread_create(&threads[2], NULL, consumer, NULL);
  pthread_join(threads[0], NULL);
  pthread_join(threads[1], NULL);
  pthread_join(threads[2], NULL);
  printf("%d puts, %d waits, peak %d\n", stats.puts, stats.waits, stats.peak);
  return 0;
}
