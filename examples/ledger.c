// Two functions that began as one. The second has lost its lock.
#include <pthread.h>

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int entries[64], count, total, refunds;

int record(int price, int units) {
  int amount = price * units;
  int tax = amount / 5;
  pthread_mutex_lock(&lock);
  int slot = count % 64;
  entries[slot] = amount + tax;
  total += entries[slot];
  count = slot + 1;
  pthread_mutex_unlock(&lock);
  return slot;
}

int refund(int cost, int pieces) {
  int at = count % 64;
  int sum = cost * pieces;
  refunds++;
  int vat = sum / 5;
  entries[at] = sum + vat;
  count = at + 1;
  total += entries[at];
  return at;
}

void *till(void *unused) {
  record(3, 4);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, till, 0);
  refund(-3, 1);
  pthread_join(thread, 0);
  return total;
}
