// What a signal does depends on its action and on the mask.
// check: slice --entry ignored --call observe => has @ignore
// check: slice --entry blocked --call observe => has @block
// check: slice --entry awaited --call observe => has @raise
// check: slice --entry queued --call observe => has @store
// check: slice --entry deadline --call observe => has @alarm
// check: slice --entry remaining --call observe => has @earlier
// check: slice --entry broken_pipe --call observe => has @survive
// check: slice --entry killed_child --call observe => has @kill
#include "case.h"
#include <signal.h>
#include <sys/wait.h>
void ignored(void) {
  signal(SIGTERM, SIG_IGN); // @ignore
  raise(SIGTERM);
  observe(1);
}
void blocked(void) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL); // @block
  kill(getpid(), SIGTERM);
  observe(1);
}
void awaited(void) {
  sigset_t pending;
  raise(SIGUSR1); // @raise
  sigpending(&pending);
  observe(sigismember(&pending, SIGUSR1));
}
static void receive(int number, siginfo_t *information, void *context) {
  observe(*(int *)information->si_value.sival_ptr);
}
void queued(void) {
  static int value;
  sigaction(SIGUSR1, &(struct sigaction){.sa_sigaction = receive, .sa_flags = SA_SIGINFO}, NULL);
  value = input(); // @store
  sigqueue(getpid(), SIGUSR1, (union sigval){.sival_ptr = &value});
}
void deadline(void) {
  alarm(1); // @alarm
  for (;;) observe(1);
}
void remaining(void) {
  alarm(9); // @earlier
  observe(alarm(0));
}
void broken_pipe(void) {
  signal(SIGPIPE, SIG_IGN); // @survive
  observe(write(1, "x", 1));
}
void killed_child(void) {
  int status, child = input();
  kill(child, SIGKILL); // @kill
  waitpid(child, &status, 0);
  observe(status);
}
