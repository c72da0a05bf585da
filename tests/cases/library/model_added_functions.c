// check: slice --entry timer --call observe => has @arm @store
// check: slice --entry relative_path --call observe => has @remove
// check: slice --entry packed --call observe => has @fill @deflate
// check: slice --entry source --call observe => lacks @unrelated
#include "case.h"
#include <signal.h>
#include <time.h>
static void expire(union sigval value) { observe(*(int *)value.sival_ptr); }
void timer(void) {
  static int count;
  timer_t timer;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = expire};
  event.sigev_value.sival_ptr = &count;
  timer_create(CLOCK_MONOTONIC, &event, &timer);
  count = input(); // @store
  timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_sec = 1}, NULL); // @arm
  pause();
}
void relative_path(void) {
  unlinkat(AT_FDCWD, "data", 0); // @remove
  observe(access("data", F_OK));
}
// The start of zlib's z_stream.
struct z {
  char *next_in;
  unsigned avail_in;
  unsigned long total_in;
  char *next_out;
  unsigned avail_out;
};
int deflate(struct z *z, int flush);
void packed(void) {
  char in[8], out[64];
  struct z z = {.next_in = in, .avail_in = 8, .next_out = out, .avail_out = 64};
  in[0] = input(); // @fill
  deflate(&z, 4); // @deflate
  observe(z.next_out[-1]);
}
void source(void) {
  char in[8], out[64];
  struct z z = {.next_in = in, .avail_in = 8, .next_out = out, .avail_out = 64};
  deflate(&z, 4); // @unrelated
  observe(in[0]);
}
