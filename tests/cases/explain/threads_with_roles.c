// Of the threads that start in one function, a path takes those whose argument leads there.
// check: why --from @writes --to @reads => where [step["thread"] for step in path] == ["by_flag#1", "by_flag#2"]
// check: why --from @sends --to @receives => where [step["thread"] for step in path] == ["by_number#2", "by_number#3"]
#include "case.h"
int data, mail;
static void *by_flag(void *is_writer) {
  if (is_writer)
    data = 5; // @writes
  else
    observe(data); // @reads
  return 0;
}
static void post(void) {
  mail = 1; // @sends
}
static void *by_number(void *role) {
  switch ((int)(long)role) {
    case 1:
      post();
      break;
    case 2:
      observe(mail); // @receives
      break;
  }
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, by_flag, &t);
  pthread_create(&t, 0, by_flag, 0);
  pthread_create(&t, 0, by_number, (void *)0);
  pthread_create(&t, 0, by_number, (void *)1);
  pthread_create(&t, 0, by_number, (void *)2);
}
