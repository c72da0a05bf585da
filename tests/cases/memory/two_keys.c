// Each thread-specific key has its own cell.
#include "case.h"
pthread_key_t id_key, log_key;
int id, depth;
int main(void) {
  pthread_key_create(&id_key, 0);
  pthread_key_create(&log_key, 0); // drop
  pthread_setspecific(id_key, &id);
  pthread_setspecific(log_key, &depth); // drop
  depth = 5; // drop
  id = 1; // keep
  observe(*(int *)pthread_getspecific(id_key));
}
