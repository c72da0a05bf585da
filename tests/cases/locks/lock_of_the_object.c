// A lock guards the object that it lies in, that points to it, or that has its index. No other object's lock does.
// check: slice --races --distance 0 => has @race; lacks @safe
#include "case.h"
struct box {
  pthread_mutex_t lock, *outer;
  int wrapped, behind, crossed, moved, released;
} boxes[2];
pthread_mutex_t locks[2], outers[2];
int same[2], shifted[2], changed[2];
static void enter(struct box *box) { pthread_mutex_lock(&box->lock); }
static void leave(struct box *box) { pthread_mutex_unlock(&box->lock); }
static void through_wrappers(struct box *box) {
  enter(box);
  box->wrapped++; // @safe
  leave(box);
}
static void behind_a_pointer(struct box *box) {
  pthread_mutex_lock(box->outer);
  box->behind++; // @safe
  pthread_mutex_unlock(box->outer);
}
static void of_another(struct box *box, struct box *other) {
  enter(other);
  box->crossed++; // @race
  leave(other);
}
static void pointer_moves(struct box *box) {
  struct box *held = box;
  enter(box);
  if (box != boxes) box--;
  box->moved++; // @race
  leave(held);
}
static void after_release(struct box *box) {
  enter(box);
  leave(box);
  box->released++; // @race
}
static void by_index(int i, int other) {
  pthread_mutex_t *held = &locks[i];
  pthread_mutex_lock(&locks[i]);
  same[i]++; // @safe
  shifted[other]++; // @race
  i /= 2;
  changed[i]++; // @race
  pthread_mutex_unlock(held);
}
static void *work(void *unused) {
  int i = input() & 1;
  through_wrappers(&boxes[i]);
  behind_a_pointer(&boxes[i]);
  of_another(boxes, &boxes[i]);
  pointer_moves(&boxes[i]);
  after_release(&boxes[i]);
  by_index(i, 0);
  return 0;
}
int main(void) {
  pthread_t t;
  for (int i = 0; i < 2; i++) boxes[i].outer = &outers[i];
  pthread_create(&t, 0, work, 0);
  work(0);
  pthread_join(t, 0);
}
