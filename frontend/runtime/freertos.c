// FreeRTOS's tasks, queues and semaphores. Tasks interleave freely, whatever their priorities.

static byte scheduler_runs;
struct task {
  void (*run)(void*);
  void* argument;
};

static void* run_task(void* given) {
  AWAIT(scheduler_runs, 0);
  const struct task it = *(struct task*)given;
  vm_end();
  it.run(it.argument);
  return 0;
}
static handle xTaskCreateStatic(void (*run)(void*), const char* name, unsigned depth, void* argument) {
  struct task* it = malloc(sizeof *it);
  *it = (struct task){run, argument};
  return spawn_of_model(run_task, it);
}
static long xTaskCreate(void (*run)(void*), const char* name, unsigned depth, void* argument, int priority,
                        handle* made) {
  const handle id = xTaskCreateStatic(run, name, depth, argument);
  if (made) *made = id;
  return 1;
}
static void vTaskStartScheduler(void) {
  __atomic_store_n(&scheduler_runs, 1, __ATOMIC_SEQ_CST);
  AWAIT(0, 0);
}
static void vTaskDelete(handle id) {
  if (id && id != vm_self()) vm_refuse();
  end_thread(0);
}
static handle xTaskGetCurrentTaskHandle(void) { return vm_self(); }
static void vPortEnterCritical(void) { vm_begin(); }
static void vPortExitCritical(void) { vm_end(); }
static void vTaskEnterCritical(void) { vm_begin(); }
static void vTaskExitCritical(void) { vm_end(); }
static void vTaskSuspendAll(void) { vm_begin(); }
static long xTaskResumeAll(void) {
  vm_end();
  return 0;
}
static void* pvPortMalloc(size_t size) { return malloc(size); }
static void* pvPortCalloc(size_t count, size_t size) { return calloc(count, size); }
static void vPortFree(void* block) { free(block); }

// A semaphore is a queue of empty items.
struct rtos_queue {
  unsigned capacity, size, count, owner, depth;
  byte items[];
};
// portMAX_DELAY has 32 bits or more.
static int is_for_ever(unsigned ticks) { return ticks == -1U; }

static struct rtos_queue* xQueueCreate(unsigned capacity, unsigned size) {
  struct rtos_queue* it = calloc(1, sizeof *it + capacity * size);
  it->capacity = capacity;
  it->size = size;
  return it;
}
static struct rtos_queue* xSemaphoreCreateCounting(unsigned most, unsigned count) {
  struct rtos_queue* it = xQueueCreate(most, 0);
  it->count = count;
  return it;
}
static long xQueueGenericSend(struct rtos_queue* it, const void* item, unsigned ticks, int position) {
  enum { BACK, FRONT, OVERWRITE };
  AWAIT(!is_for_ever(ticks) || it->count < it->capacity || position == OVERWRITE, 0);
  if (position == OVERWRITE) it->count = 0;
  const int fits = it->count < it->capacity;
  if (fits && position == FRONT) vm_copy(it->items + it->size, it->items, it->count * it->size);
  if (fits) vm_copy(it->items + (position == BACK ? it->count * it->size : 0), item, it->size);
  it->count += fits;
  it->owner = 0;
  vm_end();
  return fits;
}
static long receive_item(struct rtos_queue* it, void* item, unsigned ticks, int removes) {
  AWAIT(!is_for_ever(ticks) || it->count > 0, it->owner);
  const int found = it->count > 0;
  if (found) vm_copy(item, it->items, it->size);
  if (found && removes) {
    it->count--;
    vm_copy(it->items, it->items + it->size, it->count * it->size);
    bzero(it->items + it->count * it->size, it->size);
  }
  vm_end();
  return found;
}
static long xSemaphoreTakeRecursive(struct rtos_queue* it, unsigned ticks) {
  AWAIT(!is_for_ever(ticks) || it->count > 0 || it->owner == vm_self(), it->owner);
  const int taken = it->count > 0 || it->owner == vm_self();
  if (taken) *it = (struct rtos_queue){1, .owner = vm_self(), .depth = it->depth + 1};
  vm_end();
  return taken;
}
static long xSemaphoreGiveRecursive(struct rtos_queue* it) {
  vm_begin();
  const int owns = it->owner == vm_self();
  if (owns && --it->depth == 0) *it = (struct rtos_queue){1, .count = 1};
  vm_end();
  return owns;
}
static unsigned long uxQueueMessagesWaiting(struct rtos_queue* it) {
  return __atomic_load_n(&it->count, __ATOMIC_SEQ_CST);
}

static void* xQueueGenericCreate(unsigned capacity, unsigned size) { return xQueueCreate(capacity, size); }
static void* xQueueGenericCreateStatic(unsigned capacity, unsigned size) {
  return xQueueCreate(capacity, size);
}
static void* xQueueCreateCountingSemaphore(unsigned most, unsigned count) {
  return xSemaphoreCreateCounting(most, count);
}
static void* xSemaphoreCreateBinary(void) { return xQueueCreate(1, 0); }
static void* xQueueCreateMutex(void) { return xSemaphoreCreateCounting(1, 1); }
static void* xQueueCreateMutexStatic(void) { return xQueueCreateMutex(); }
static void* xSemaphoreCreateMutex(void) { return xQueueCreateMutex(); }
static void* xSemaphoreCreateRecursiveMutex(void) { return xQueueCreateMutex(); }
static long xQueueSend(void* it, const void* item, unsigned ticks) {
  return xQueueGenericSend(it, item, ticks, 0);
}
static long xQueueSendToBack(void* it, const void* item, unsigned ticks) {
  return xQueueGenericSend(it, item, ticks, 0);
}
static long xQueueSendToFront(void* it, const void* item, unsigned ticks) {
  return xQueueGenericSend(it, item, ticks, 1);
}
static long xQueueReceive(void* it, void* item, unsigned ticks) { return receive_item(it, item, ticks, 1); }
static long xQueuePeek(void* it, void* item, unsigned ticks) { return receive_item(it, item, ticks, 0); }
static long xSemaphoreTake(void* it, unsigned ticks) { return receive_item(it, 0, ticks, 1); }
static long xQueueSemaphoreTake(void* it, unsigned ticks) { return receive_item(it, 0, ticks, 1); }
static long xSemaphoreGive(void* it) { return xQueueGenericSend(it, 0, 0, 0); }
static long xQueueTakeMutexRecursive(void* it, unsigned ticks) { return xSemaphoreTakeRecursive(it, ticks); }
static long xQueueGiveMutexRecursive(void* it) { return xSemaphoreGiveRecursive(it); }
static unsigned long uxSemaphoreGetCount(void* it) { return uxQueueMessagesWaiting(it); }
