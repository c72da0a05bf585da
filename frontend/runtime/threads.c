// POSIX and C11 threads. Creation never fails. A handle is the machine's number for the thread.

enum { MOST_THREADS = 256, MOST_KEYS = 16, DESTRUCTOR_ROUNDS = 4 };
enum { THRD_BUSY = 1, THRD_ERROR = 2, THRD_TIMEDOUT = 4 };
typedef unsigned long handle;

// Used only inside sections.
static struct thread {
  void* (*start)(void*);
  void* result;
  // The condition, barrier or futex at which it waits to be woken.
  void* parked_at;
  byte exists, done, detached, cancelled, ignores_cancel;
} threads[MOST_THREADS];
static struct thread* self(void) { return &threads[vm_self()]; }

// glibc's buffer for pthread_cleanup_push begins with a jump buffer, of which the machine uses 8 bytes.
struct cleanup {
  unsigned jump[2];
  struct cleanup* outer;
};
static _Thread_local struct cleanup* cleanups;
static _Thread_local void* specific[MOST_KEYS];
static void (*destructors[MOST_KEYS])(void*);
static unsigned key_count;

static void begin_process(void) {
  vm_initialise_thread_locals();
  self()->exists = 1;
}

static void run_destructors(void) {
  for (int round = 0, again = 1; again && round < DESTRUCTOR_ROUNDS; round++) {
    again = 0;
    for (int key = 0; key < MOST_KEYS; key++) {
      void* value = specific[key];
      if (!value || !destructors[key]) continue;
      specific[key] = 0;
      destructors[key](value);
      again = 1;
    }
  }
}

static _Thread_local byte has_specific;
static void release_robust_mutexes(void);

static void end_thread(void* result) {
  if (has_specific) run_destructors();
  vm_begin();
  release_robust_mutexes();
  const int detached = self()->detached;
  *self() = (struct thread){.result = detached ? 0 : result, .exists = !detached, .done = !detached};
  // The last thread ends the process.
  int others = 0;
  for (unsigned id = 1; id <= vm_threads() && !others; id++) others = threads[id].exists && !threads[id].done;
  if (others) vm_finish(detached);
  vm_end();
  exit();
}

static _Thread_local void* exit_value;
static void __pthread_register_cancel(struct cleanup* it) {
  it->outer = cleanups;
  cleanups = it;
}
static void __pthread_unregister_cancel(struct cleanup* it) { cleanups = it->outer; }
static void __pthread_unwind_next(void) {
  struct cleanup* innermost = cleanups;
  if (!innermost) end_thread(exit_value);
  cleanups = innermost->outer;
  vm_long_jump(innermost, 1);
}
static void pthread_exit(void* result) {
  exit_value = result;
  __pthread_unwind_next();
}
static void thrd_exit(int result) { pthread_exit((void*)(long)result); }

static void run_thread(void* argument) {
  vm_initialise_thread_locals();
  end_thread(self()->start(argument));
}

// An attribute's first word says whether the thread is detached.
static int pthread_create(handle* made, const int* attributes, void* (*start)(void*), void* argument) {
  const int detached = attributes && *attributes;
  vm_begin();
  const handle id = vm_spawn(run_thread, argument);
  threads[id] = (struct thread){.start = start, .exists = 1, .detached = detached};
  if (made) vm_copy(made, &id, sizeof id);
  vm_end();
  return 0;
}
static int thrd_create(handle* made, void* start, void* argument) {
  return pthread_create(made, 0, start, argument);
}
static handle spawn_of_model(void* start, void* argument) {
  handle made;
  pthread_create(&made, 0, start, argument);
  return made;
}

#ifdef CANCELS
static int is_cancelled(void) { return self()->cancelled && !self()->ignores_cancel; }
#else
#define is_cancelled() 0
#endif
// Ends a section, and the thread too if it is cancelled.
static void end_at_cancellation_point(void) {
  const int cancelled = is_cancelled();
  if (cancelled) self()->ignores_cancel = 1;
  vm_end();
  if (cancelled) pthread_exit((void*)-1);
}
static void pthread_testcancel(void) {
#ifdef CANCELS
  vm_begin();
  end_at_cancellation_point();
#endif
}
static int pthread_cancel(handle id) {
  vm_begin();
  threads[id].cancelled = threads[id].exists;
  vm_end();
  return 0;
}
static int pthread_setcancelstate(int ignores, int* old) {
  vm_begin();
  const int before = self()->ignores_cancel;
  self()->ignores_cancel = ignores;
  vm_end();
  if (old) *old = before;
  return 0;
}
static int pthread_setcanceltype(int at_any_time, int* old) {
#ifdef CANCELS
  if (at_any_time) vm_refuse();
#endif
  if (old) *old = 0;
  return 0;
}
static unsigned sleep(void) {
  pthread_testcancel();
  return 0;
}
static int usleep(void) { return sleep(); }
static int nanosleep(const long* duration) {
  long copy[2];
  vm_copy(copy, duration, sizeof copy);
  return sleep();
}

static void forget_thread(handle id) {
  threads[id] = (struct thread){0};
  vm_release(id);
}

// `busy` is 0, or the error with which it gives up.
static int join(handle id, void** result, int busy) {
  id = vm_pin(id);
  if (id == vm_self()) return EDEADLK;
  if (id >= MOST_THREADS) return ESRCH;
  const struct thread* it = &threads[id];
  AWAIT(busy || !it->exists || it->detached || it->done || is_cancelled(), id);
  const int error = !it->exists ? ESRCH : it->detached ? EINVAL : it->done ? 0 : busy;
  void* value = it->result;
  if (it->done && !is_cancelled()) forget_thread(id);
  end_at_cancellation_point();
  if (result && !error) *result = value;
  return error;
}
static int pthread_join(handle id, void** result) { return join(id, result, 0); }
static int pthread_tryjoin_np(handle id, void** result) { return join(id, result, EBUSY); }
static int pthread_timedjoin_np(handle id, void** result) { return join(id, result, ETIMEDOUT); }
static void* join_of_model(handle id) {
  void* value = 0;
  join(id, &value, 0);
  return value;
}
static int thrd_join(handle id, int* result) {
  void* value = join_of_model(id);
  if (result) *result = (long)value;
  return 0;
}
static int pthread_detach(handle id) {
  vm_begin();
  threads[id].detached = threads[id].exists;
  if (threads[id].done) forget_thread(id);
  vm_end();
  return 0;
}
static int thrd_detach(handle id) { return pthread_detach(id); }
static handle pthread_self(void) { return vm_self(); }
static handle thrd_current(void) { return vm_self(); }
static int pthread_equal(handle left, handle right) { return left == right; }
static int thrd_equal(handle left, handle right) { return left == right; }

static int pthread_key_create(unsigned* key, void (*destructor)(void*)) {
  vm_begin();
  const unsigned made = key_count++;
  if (made == MOST_KEYS) vm_overflow();
  destructors[made] = destructor;
  vm_end();
  *key = made;
  return 0;
}
static int pthread_key_delete(unsigned key) {
  __atomic_store_n(&destructors[key], 0, __ATOMIC_SEQ_CST);
  return 0;
}
static int pthread_setspecific(unsigned key, void* value) {
  specific[key] = value;
  has_specific = 1;
  return 0;
}
static void* pthread_getspecific(unsigned key) { return specific[key]; }
static int tss_create(unsigned* key, void (*destructor)(void*)) {
  return pthread_key_create(key, destructor);
}
static void tss_delete(unsigned key) { pthread_key_delete(key); }
static int tss_set(unsigned key, void* value) { return pthread_setspecific(key, value); }
static void* tss_get(unsigned key) { return specific[key]; }

static int pthread_attr_init(int* attributes) { return *attributes = 0; }
static int pthread_attr_setdetachstate(int* attributes, int detached) {
  *attributes = detached;
  return 0;
}
static int pthread_attr_getdetachstate(const int* attributes, int* detached) {
  *detached = *attributes;
  return 0;
}

// What succeeds, and changes nothing that a program can see here.
#define SUCCEEDS(name) \
  static int name(void) { return 0; }
SUCCEEDS(pthread_attr_destroy)
SUCCEEDS(pthread_attr_setstacksize)
SUCCEEDS(pthread_attr_setguardsize)
SUCCEEDS(pthread_attr_setscope)
SUCCEEDS(pthread_attr_setschedpolicy)
SUCCEEDS(pthread_attr_setschedparam)
SUCCEEDS(pthread_attr_setinheritsched)
SUCCEEDS(pthread_setname_np)
SUCCEEDS(pthread_setaffinity_np)
