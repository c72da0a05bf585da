// One function leaves state in the library, and another shows it.
// check: slice --entry zone --call observe => has @tz @tzset
// check: slice --entry kept_setting --call observe => has @put @rename
// check: slice --entry own_environment --call observe => has @replace @fill
// check: slice --entry locale --call observe => has @language @adopt
// check: slice --entry scan --call observe => has @numeric
// check: slice --entry name --call observe => has @name
// check: slice --entry limit --call observe => has @limit
// check: slice --entry generators --call observe => has @seed; lacks @other
// check: slice --entry seed_of_three --call observe => has @high
// check: slice --entry process --call observe => lacks @reap
#define _GNU_SOURCE
#include "case.h"
#include <locale.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
void zone(void) {
  setenv("TZ", "EST5", 1); // @tz
  tzset(); // @tzset
  observe(timezone);
}
void kept_setting(void) {
  static char setting[] = "A=1";
  putenv(setting); // @put
  setting[0] = 'B'; // @rename
  observe(getenv("B") != NULL);
}
void own_environment(void) {
  static char *settings[2];
  environ = settings; // @replace
  settings[0] = "A=1"; // @fill
  observe(getenv("A") != NULL);
}
void locale(void) {
  setenv("LC_ALL", "C.UTF-8", 1); // @language
  setlocale(LC_ALL, ""); // @adopt
  observe(MB_CUR_MAX);
}
void scan(void) {
  double number = 0;
  setlocale(LC_NUMERIC, ""); // @numeric
  scanf("%lf", &number);
  observe(number > 1);
}
void name(void) {
  char text[16];
  pthread_setname_np(pthread_self(), "worker"); // @name
  pthread_getname_np(pthread_self(), text, sizeof text);
  observe(text[0]);
}
void limit(void) {
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){64, 64}); // @limit
  observe(getdtablesize());
}
void generators(void) {
  srand48(1); // @seed
  srand(2); // @other
  observe(lrand48());
}
void seed_of_three(void) {
  struct { unsigned short low, middle, high; } seed = {0};
  unsigned short *words = &seed.low;
  seed.high = 7; // @high
  observe(nrand48(words));
}
void process(void) {
  wait(NULL); // @reap
  observe(getpid());
}
