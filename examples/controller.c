/* A valve controller. A panel requests the valve, the controller grants it, and a thermometer and a
 * display run beside them. With -DBUG a request is not served while the override is on, which it
 * may be for ever. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

int __VERIFIER_nondet_int(void);

enum mode { CLOSED, OPEN };

volatile int request, granted, override;
enum mode valve;
int temperature, trend, cycles;

static void *panel(void *unused) {
  for (;;) {
    override = __VERIFIER_nondet_int() > 0;
    if (!request && !granted && __VERIFIER_nondet_int() > 0) request = 1;
    if (granted) request = 0;
  }
  return unused;
}

static void *thermometer(void *unused) {
  for (;;) {
    int reading = __VERIFIER_nondet_int() > 0;
    trend = reading - temperature;
    temperature = reading;
  }
  return unused;
}

static void display(void) {
  cycles = (cycles + 1) % 2;
  if (cycles == 0) printf("valve %d, temperature %d, trend %d\n", valve, temperature, trend);
}

int main(void) {
  pthread_t threads[2];
  pthread_create(&threads[0], NULL, panel, NULL);
  pthread_create(&threads[1], NULL, thermometer, NULL);
  for (;;) {
#ifdef BUG
    if (override) continue;
#endif
    if (request) {
      valve = OPEN;
      granted = 1;
    } else {
      granted = 0;
      valve = CLOSED;
    }
    assert(!granted || valve == OPEN);
    display();
  }
}
