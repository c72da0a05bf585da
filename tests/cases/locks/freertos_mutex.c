// A FreeRTOS mutex is held after an endless wait or a tested one. A counting semaphore is no mutex.
// check: slice --races --distance 0 --models freertos => has @race; lacks @safe
void *xSemaphoreCreateMutex(void), *xSemaphoreCreateCounting(unsigned most, unsigned first);
long xSemaphoreTake(void *semaphore, unsigned timeout), xSemaphoreGive(void *semaphore);
long xTaskCreate(void (*task)(void *), const char *name, int depth, void *argument, int priority, void *handle);
void *mutex, *hasty, *tickets;
int endless, tested, untested, counted;
static void task(void *unused) {
  xSemaphoreTake(mutex, 0xffffffff);
  endless++; // @safe
  xSemaphoreGive(mutex);
  if (xSemaphoreTake(mutex, 10) == 1) {
    tested++; // @safe
    xSemaphoreGive(mutex);
  }
  xSemaphoreTake(hasty, 10);
  untested++; // @race
  xSemaphoreGive(hasty);
  xSemaphoreTake(tickets, 0xffffffff);
  counted++; // @race
  xSemaphoreGive(tickets);
}
int main(void) {
  mutex = xSemaphoreCreateMutex();
  hasty = xSemaphoreCreateMutex();
  tickets = xSemaphoreCreateCounting(2, 2);
  for (int i = 0; i < 2; i++) xTaskCreate(task, "task", 128, 0, 1, 0);
}
