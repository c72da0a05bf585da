/* Two tellers serve one account. The balance is tested outside the lock, so it can go below zero. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

int balance = 100, served, fees;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void withdraw(int amount) {
  if (balance >= amount) {
    pthread_mutex_lock(&lock);
    balance -= amount;
    fees += amount / 50;
    pthread_mutex_unlock(&lock);
  }
  served++;
  printf("served %d, fees %d\n", served, fees);
}

void *teller(void *unused) {
  withdraw(70);
  return unused;
}

int main(void) {
  pthread_t first, second;
  pthread_create(&first, NULL, teller, NULL);
  pthread_create(&second, NULL, teller, NULL);
  pthread_join(first, NULL);
  pthread_join(second, NULL);
  assert(balance >= 0);
  return 0;
}
