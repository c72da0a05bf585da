/* A worker hands a sum over to main. It says that it is done before it stores the sum. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

int done, result, steps, waits;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

void announce(void) {
  pthread_mutex_lock(&lock);
  done = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&lock);
}

void *worker(void *unused) {
  int sum = 0;
  for (int i = 1; i <= 3; i++) {
    sum += i;
    steps++;
  }
  announce();
  result = sum;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, worker, NULL);
  pthread_mutex_lock(&lock);
  while (!done) {
    waits++;
    pthread_cond_wait(&changed, &lock);
  }
  pthread_mutex_unlock(&lock);
  assert(result == 6);
  pthread_join(thread, NULL);
  printf("%d steps, %d waits\n", steps, waits);
  return 0;
}
