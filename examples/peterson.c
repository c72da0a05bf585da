/* Peterson's protocol guards a device, while each side keeps a record of its own contention.
 * With -DBUG a side gives way before it raises its flag, and both can get in. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

volatile int wants[2], turn;
int inside;
int device, last_user, contended[2], streak;

static void enter(int me) {
#ifdef BUG
  turn = 1 - me;
  wants[me] = 1;
#else
  wants[me] = 1;
  turn = 1 - me;
#endif
  while (wants[1 - me] && turn == 1 - me) contended[me] = 1;
}

static void use_device(int me) {
  device = !device;
  streak = last_user == me;
  last_user = me;
}

static void *side(void *argument) {
  int me = (int)(long)argument;
  for (;;) {
    enter(me);
    inside++;
    assert(inside == 1);
    use_device(me);
    inside--;
    wants[me] = 0;
    if (contended[me]) printf("side %d had to wait; streak %d\n", me, streak);
    contended[me] = 0;
  }
}

int main(void) {
  pthread_t other;
  pthread_create(&other, NULL, side, (void *)1);
  side((void *)0);
}
