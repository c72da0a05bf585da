// The models of zlib, liblzma, libevent and PCRE. The declarations stand in for their headers.
// check: slice --entry inflating --call observe => has @input @supply; lacks @beside
// check: slice --entry decoding --call observe => has @source; lacks @idle
// check: slice --entry events --call observe => has @argument @register @add
// check: slice --entry matching --call observe => has @subject; lacks @earlier
#include "case.h"
struct z { unsigned char *next_in; long avail_in, total_in; unsigned char *next_out; long rest[10]; };
struct event { void *parts[16]; };
int inflateBackInit_(struct z *, int, unsigned char *, const char *, int), lzma_code(struct z *, int);
int inflateBack(struct z *, unsigned (*)(void *, unsigned char **), void *, int (*)(void *, unsigned char *, unsigned), void *);
void event_set(struct event *, int, short, void (*)(int, short, void *), void *);
int event_add(struct event *, const void *), event_dispatch(void);
void *pcre_compile(const char *, int, const char **, int *, const char *);
int pcre_exec(const void *, const void *, const char *, int, int, int, int *, int);
static unsigned char packed[8], window[8], other[8];
static unsigned supply(void *unused, unsigned char **next) {
  *next = packed; // @supply
  return 8;
}
static int take(void *unused, unsigned char *bytes, unsigned size) {
  observe(bytes[1]);
  return 0;
}
void inflating(void) {
  struct z z = {0};
  packed[3] = 1; // @input
  other[3] = 1; // @beside
  inflateBackInit_(&z, 15, window, "1", sizeof z);
  inflateBack(&z, supply, 0, take, 0);
}
void decoding(void) {
  struct z z = {.next_in = packed, .next_out = window};
  packed[3] = 1; // @source
  other[3] = 1; // @idle
  lzma_code(&z, 0);
  observe(window[2]);
}
static void ready(int descriptor, short kinds, void *argument) { observe(*(int *)argument); }
void events(void) {
  struct event event;
  int x;
  event_set(&event, 0, 2, ready, &x); // @register
  event_add(&event, 0); // @add
  x = 1; // @argument
  event_dispatch();
}
void matching(void) {
  const char *message;
  int position, found[3], unused[3];
  char text[4];
  void *compiled = pcre_compile("a", 0, &message, &position, 0);
  pcre_exec(compiled, 0, (char *)other, 4, 0, 0, unused, 3); // @earlier
  text[1] = 'a'; // @subject
  pcre_exec(compiled, 0, text, 4, 0, 0, found, 3);
  observe(found[0]);
}
