// What a function stores depends on all that it reads, and may lead to memory of its own.
// check: slice --entry memory_stream --call observe => has @print @flush
// check: slice --entry mapping --call observe => has @overwrite
// check: slice --entry anonymous --call observe => lacks @unrelated
// check: slice --entry protection --call observe => has @protect
// check: slice --entry scanned --call observe => has @capital
// check: slice --entry record_lock --call observe => has @lock
// check: slice --entry cookie --call observe => has @cookie @put
// check: slice --entry nondeterministic --call observe => has @havoc
// check: slice --entry own_trap --call observe => has @after
#define _GNU_SOURCE
#include "case.h"
#include <sys/mman.h>
void __VERIFIER_nondet_memory(void *block, size_t size), trap(void);
void memory_stream(void) {
  char *text;
  size_t size;
  FILE *file = open_memstream(&text, &size);
  fprintf(file, "%d", input()); // @print
  fflush(file); // @flush
  observe(size);
}
void mapping(void) {
  int file = open("data", O_RDWR);
  char *bytes = mmap(NULL, 4096, PROT_READ, MAP_SHARED, file, 0);
  write(file, "x", 1); // @overwrite
  observe(bytes[0]);
}
void anonymous(void) {
  int file = open("data", O_RDWR);
  char *bytes = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  write(file, "x", 1); // @unrelated
  observe(bytes[0]);
}
void protection(void) {
  char *bytes = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(bytes, 4096, PROT_READ | PROT_WRITE); // @protect
  bytes[0] = 1;
  observe(bytes[0]);
}
void scanned(void) {
  char *word;
  sscanf("word", "%ms", &word);
  word[0] = 'W'; // @capital
  observe(word[0]);
}
void record_lock(void) {
  struct flock wanted = {.l_type = F_WRLCK}, held = {.l_type = F_WRLCK};
  int first = open("data", O_RDWR), second = open("data", O_RDWR);
  fcntl(first, F_OFD_SETLK, &wanted); // @lock
  fcntl(second, F_OFD_GETLK, &held);
  observe(held.l_type);
}
static ssize_t consume(void *context, const char *bytes, size_t size) {
  observe(bytes[0]);
  return size;
}
void cookie(void) {
  FILE *file = fopencookie(NULL, "w", (cookie_io_functions_t){.write = consume}); // @cookie
  fputc('x', file); // @put
  fclose(file);
}
void nondeterministic(void) {
  int value = 0;
  __VERIFIER_nondet_memory(&value, sizeof value); // @havoc
  observe(value);
}
void own_trap(void) {
  trap();
  int value = input(); // @after
  observe(value);
}
