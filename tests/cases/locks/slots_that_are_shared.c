// Instances that get the same number, or reach beyond their slot, race. So does a parent that is early or late.
// check: slice --races --distance 0 => has @race
#include "case.h"
struct job { int id; } jobs[2];
int halves[2], wide[3], counted[3], renamed[2], late[2], early[2], again[2];
static void *halve(void *i) { halves[(long)i / 2] = 1; return 0; } // @race
static void *spill(void *at) { ((int *)at)[0] = ((int *)at)[1]; return 0; } // @race
static void *follow(void *i) { counted[*(atomic_int *)i] = 1; return 0; } // @race
static void *by_id(void *job) { renamed[((struct job *)job)->id] = 1; return 0; } // @race
static void *set_late(void *i) { late[(long)i] = 1; return 0; }
static void *set_early(void *i) { early[(long)i] = 1; return 0; }
static void *repeat(void *i) { again[(long)i] = 1; return 0; } // @race
static void same_slot(void) {
  pthread_t t;
  for (long i = 0; i < 2; i++) pthread_create(&t, 0, halve, (void *)i);
}
static void beyond_the_slot(void) {
  pthread_t t;
  for (int i = 0; i < 2; i++) pthread_create(&t, 0, spill, &wide[i]);
}
static void address_of_the_counter(void) {
  static atomic_int i;
  pthread_t t;
  for (i = 0; i < 2; i++) pthread_create(&t, 0, follow, &i);
}
static void number_overwritten(void) {
  pthread_t t;
  for (int i = 0; i < 2; i++) {
    jobs[i].id = i;
    if (input()) jobs[i].id = 0;
    pthread_create(&t, 0, by_id, &jobs[i]);
  }
}
static void after_the_spawn(void) {
  pthread_t t;
  for (long i = 0; i < 2; i++) {
    pthread_create(&t, 0, set_late, (void *)i);
    late[i] = 2; // @race
  }
}
static void before_the_join(void) {
  pthread_t t[2];
  for (long i = 0; i < 2; i++) pthread_create(&t[i], 0, set_early, (void *)i);
  for (long i = 0; i < 2; i++) {
    pthread_join(t[i], 0);
    early[1 - i] = 2; // @race
  }
}
static void second_round(void) {
  pthread_t t;
  for (int round = 0; round < 2; round++)
    for (long i = 0; i < 2; i++) pthread_create(&t, 0, repeat, (void *)i);
}
int main(void) {
  same_slot();
  beyond_the_slot();
  address_of_the_counter();
  number_overwritten();
  after_the_spawn();
  before_the_join();
  second_round();
}
