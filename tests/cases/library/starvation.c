// Under weak fairness the spinner can keep main from the lock for ever.
#include "case.h"
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
void *spinner(void *unused) {
  for (;;) {
    pthread_mutex_lock(&lock); // live
    pthread_mutex_unlock(&lock);
  }
}
int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, spinner, NULL);
  pthread_mutex_lock(&lock);
  pthread_mutex_unlock(&lock);
  observe(1);
}
