#include <assert.h>
#include <pthread.h>
int __VERIFIER_nondet_int(void);
void observe(int value);
int spare;
int total, noise;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int twice(int value) {
  return 2 * value;
}
void *work(void *unused) {
  pthread_mutex_lock(&lock);
  total += 1;
  pthread_mutex_unlock(&lock);
  noise++;
  return unused;
}
int main(void) {
  pthread_t worker;
  pthread_create(&worker, 0, work, 0);
  noise = 1;
  int input = __VERIFIER_nondet_int();
  int doubled = twice(input);
  int chosen = 0;
  if (input == 2)
    chosen = doubled;
  observe(chosen);
  pthread_join(worker, 0);
  assert(total == 1);
  return 0;
}
