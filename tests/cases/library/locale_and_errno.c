// Formatting reads the locale, and a post that fails sets errno.
// check: slice --at @use => has @locale @post; lacks @other
#include <errno.h>
#include <locale.h>
#include <semaphore.h>
#include <stdio.h>
sem_t gate;
int other;
int main(void) {
  char text[16];
  setlocale(LC_ALL, ""); // @locale
  other = 1; // @other
  sprintf(text, "%.1f", 0.5);
  sem_post(&gate); // @post
  return text[1] + errno; // @use
}
