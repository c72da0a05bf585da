// check: slice --call observe => has @set @install @alarm @wait; lacks @noise
#include "case.h"
#include <signal.h>
volatile sig_atomic_t rang;
int noise;
void ring(int number) {
  rang = number; // @set
  noise++; // @noise
}
int main(void) {
  struct sigaction action = {.sa_handler = ring};
  sigaction(SIGALRM, &action, NULL); // @install
  alarm(1); // @alarm
  while (!rang) {} // @wait
  observe(1);
}
