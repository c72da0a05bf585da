/* cobegin/coend and channels, for models of concurrent programs. Compile with -fopenmp.
 *
 *   weft_channel results = WEFT_CHANNEL_INITIALIZER;
 *   cobegin
 *     cobranch { weft_send(&results, 1); }
 *     cobranch { total += weft_receive(&results); }
 *   coend
 */
#ifndef WEFT_H
#define WEFT_H

#ifndef _OPENMP
#error "weft.h needs -fopenmp"
#endif

#include <pthread.h>

/* Branches may wait for each other, so each needs a thread: one cobegin has at most 16. */
#define cobegin _Pragma("omp parallel sections num_threads(weft_threads())") {
#define cobranch _Pragma("omp section")
#define coend }

#define WEFT_CHANNEL_CAPACITY 4
#define WEFT_CHANNEL_INITIALIZER {0, 0, {0}, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER}

/* First in, first out. A send waits while the channel is full, a receive while it is empty. */
typedef struct {
  int count, first;
  long values[WEFT_CHANNEL_CAPACITY];
  pthread_mutex_t mutex;
  pthread_cond_t changed;
} weft_channel;

void omp_set_max_active_levels(int levels);

static inline int weft_threads(void) {
  omp_set_max_active_levels(16);
  return 16;
}

static inline void weft_send(weft_channel* channel, long value) {
  pthread_mutex_lock(&channel->mutex);
  while (channel->count == WEFT_CHANNEL_CAPACITY) pthread_cond_wait(&channel->changed, &channel->mutex);
  channel->values[(channel->first + channel->count++) % WEFT_CHANNEL_CAPACITY] = value;
  pthread_cond_broadcast(&channel->changed);
  pthread_mutex_unlock(&channel->mutex);
}

static inline long weft_receive(weft_channel* channel) {
  pthread_mutex_lock(&channel->mutex);
  while (channel->count == 0) pthread_cond_wait(&channel->changed, &channel->mutex);
  long value = channel->values[channel->first];
  channel->first = (channel->first + 1) % WEFT_CHANNEL_CAPACITY;
  channel->count--;
  pthread_cond_broadcast(&channel->changed);
  pthread_mutex_unlock(&channel->mutex);
  return value;
}

#endif
