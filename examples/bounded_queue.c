/* A bounded queue with one producer and two consumers, and a monitor that samples its traffic.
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

struct { int puts, takes, waits, peak, checksum; } stats;
int samples[2];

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
  stats.takes++;
  return item;
}

static void *producer(void *unused) {
  for (int i = 1; i <= ITEMS; i++) put(&queue, i);
  return unused;
}

static void *consumer(void *unused) {
  int item = take(&queue);
  stats.checksum += item;
  trace("took", item);
  return unused;
}

static void *monitor(void *unused) {
  for (int i = 0; i < 2; i++) samples[i] = stats.puts - stats.takes;
  trace("backlog", samples[1]);
  return unused;
}

int main(void) {
  pthread_t threads[4];
  pthread_create(&threads[0], NULL, producer, NULL);
  pthread_create(&threads[1], NULL, consumer, NULL);
  pthread_create(&threads[2], NULL, consumer, NULL);
  pthread_create(&threads[3], NULL, monitor, NULL);
  pthread_join(threads[0], NULL);
  pthread_join(threads[1], NULL);
  pthread_join(threads[2], NULL);
  pthread_join(threads[3], NULL);
  printf("%d waits, peak %d, checksum %d\n", stats.waits, stats.peak, stats.checksum);
  return 0;
}
