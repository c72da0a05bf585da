/* Two readers and a writer share a record for ever, and note what was read last.
 * The writer announces itself, and new readers then stand back. With -DBUG they do not, and by
 * overlapping they can starve it. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

atomic_int readers;
volatile int wanted, writing;
int record, last_read, version;

static int lookup(void) {
  return last_read = record;
}

static void *reader(void *unused) {
  for (;;) {
#ifndef BUG
    while (wanted) {}
#endif
    readers++;
    if (!writing) {
      assert(version == 0);
      printf("read %d\n", lookup());
    }
    readers--;
  }
  return unused;
}

static void *writer(void *unused) {
  for (;;) {
    wanted = 1;
    for (;;) {
      while (readers > 0) {}
      writing = 1;
      if (readers == 0) break;
      writing = 0;
    }
    wanted = 0;
    version = 1;
    record = !record;
    version = 0;
    writing = 0;
  }
  return unused;
}

int main(void) {
  pthread_t threads[3];
  pthread_create(&threads[0], NULL, reader, NULL);
  pthread_create(&threads[1], NULL, reader, NULL);
  pthread_create(&threads[2], NULL, writer, NULL);
  pthread_exit(NULL);
}
