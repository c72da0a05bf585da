// check: slice --entry foreign_thread --call observe => has @job
// check: slice --entry same_slot --call observe => has @slot
// check: slice --entry separate --call observe => has @first; lacks @second
// check: slice --entry many_arguments --call observe => has @fill
#include "case.h"
struct wide { int cells[8]; };
void *(*choose(void))(void *);
int *slot(void);
void set_up(int *), fill(struct wide, int *);
void foreign_thread(void) {
  pthread_t thread;
  int job[2];
  job[0] = input(); // @job
  pthread_create(&thread, 0, choose(), job);
  pthread_join(thread, 0);
  observe(job[1]);
}
void same_slot(void) {
  *slot() = input(); // @slot
  observe(*slot());
}
void separate(void) {
  int one, other;
  set_up(&one);   // @first
  set_up(&other); // @second
  observe(one);
}
void many_arguments(void) {
  void (*call)(struct wide, int *) = fill;
  int filled = 0;
  call((struct wide){{5}}, &filled); // @fill
  observe(filled);
}
