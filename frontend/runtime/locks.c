// Locks, conditions, semaphores, barriers and futexes. Each uses only the first four bytes of its object. A
// wait does not wake without cause, and one with a deadline may give up at any time.

// The kinds are glibc's. A mutex that no call has initialised takes its kind from glibc's static initialiser.
enum { RECURSIVE = 1, ERROR_CHECKING = 2, TYPE = 3, ROBUST = 16, OWNER_DIED = 32, INITIALISED = 128 };
struct mutex {
  byte owner, kind;
  unsigned short depth;
};

static int kind_of(const struct mutex* it) {
#ifdef __linux__
  if (!it->kind) return ((const int*)it)[sizeof(long) == 8 ? 4 : 3] & TYPE;
#endif
  return it->kind;
}

enum { MOST_ROBUST = 8 };
static struct mutex* robust[MOST_ROBUST];
static int robust_count;

static void release_robust_mutexes(void) {
  for (int index = 0; index < robust_count; index++) {
    if (robust[index] && robust[index]->owner == vm_self())
      *robust[index] = (struct mutex){.kind = robust[index]->kind | OWNER_DIED};
  }
}

static int pthread_mutex_init(struct mutex* it, const int* attributes) {
  const struct mutex fresh = {.kind = INITIALISED | (attributes ? *attributes : 0)};
  vm_copy(it, &fresh, sizeof fresh);
  if (!(fresh.kind & ROBUST)) return 0;
  vm_begin();
  if (robust_count == MOST_ROBUST) vm_overflow();
  robust[robust_count++] = it;
  vm_end();
  return 0;
}
static int pthread_mutex_destroy(struct mutex* it) {
  if (!(it->kind & ROBUST)) return 0;
  vm_begin();
  for (int index = 0; index < robust_count; index++)
    if (robust[index] == it) robust[index] = 0;
  vm_end();
  return 0;
}

// In these, `busy` is 0, or the error with which the call gives up.
static int lock(struct mutex* it, int busy) {
  const unsigned me = vm_self();
  AWAIT(
      !it->owner || busy ||
          (it->owner == me && ((kind_of(it) & TYPE) == RECURSIVE || (kind_of(it) & TYPE) == ERROR_CHECKING)),
      it->owner);
  int error = 0;
  if (!it->owner) {
    it->owner = me;
    if (it->kind & OWNER_DIED) error = EOWNERDEAD;
  } else if (it->owner == me && (kind_of(it) & TYPE) == RECURSIVE) {
    it->depth++;
  } else {
    error = it->owner == me && (kind_of(it) & TYPE) == ERROR_CHECKING && busy != EBUSY ? EDEADLK : busy;
  }
  vm_end();
  return error;
}
static int pthread_mutex_unlock(struct mutex* it) {
  int error = 0;
  vm_begin();
  if (it->owner != vm_self() && (kind_of(it) & (TYPE | ROBUST))) {
    error = EPERM;
  } else if (it->depth) {
    it->depth--;
  } else {
    // It could never be taken again.
    if (it->kind & OWNER_DIED) vm_refuse();
    it->owner = 0;
  }
  vm_end();
  return error;
}
static int pthread_mutex_consistent(struct mutex* it) {
  vm_begin();
  it->kind &= ~OWNER_DIED;
  vm_end();
  return 0;
}
static int pthread_mutex_lock(struct mutex* it) { return lock(it, 0); }
static int pthread_mutex_trylock(struct mutex* it) { return lock(it, EBUSY); }
static int pthread_mutex_timedlock(struct mutex* it) { return lock(it, ETIMEDOUT); }
static int pthread_mutex_clocklock(struct mutex* it) { return lock(it, ETIMEDOUT); }
static int pthread_mutexattr_init(int* attributes) { return *attributes = 0; }
static int pthread_mutexattr_settype(int* attributes, int type) {
  *attributes = (*attributes & ~TYPE) | (type == TYPE ? 0 : type);
  return 0;
}
static int pthread_mutexattr_gettype(const int* attributes, int* type) {
  *type = *attributes & TYPE;
  return 0;
}
static int pthread_mutexattr_setrobust(int* attributes, int is) {
  *attributes = (*attributes & ~ROBUST) | (is ? ROBUST : 0);
  return 0;
}

static int mtx_init(struct mutex* it, int type) {
  const int attributes = type & RECURSIVE;
  return pthread_mutex_init(it, &attributes);
}
static int mtx_lock(struct mutex* it) { return lock(it, 0); }
static int mtx_trylock(struct mutex* it) { return lock(it, THRD_BUSY); }
static int mtx_timedlock(struct mutex* it) { return lock(it, THRD_TIMEDOUT); }
static int mtx_unlock(struct mutex* it) { return pthread_mutex_unlock(it) ? THRD_ERROR : 0; }

// A spin lock is one that nobody reads.
struct rwlock {
  unsigned short writer, readers;
};
static int lock_for_writing(struct rwlock* it, int busy) {
  AWAIT(busy || (!it->writer && !it->readers), it->writer);
  const int error = it->writer || it->readers ? busy : 0;
  if (!error) it->writer = vm_self();
  vm_end();
  return error;
}
static int lock_for_reading(struct rwlock* it, int busy) {
  AWAIT(busy || !it->writer, it->writer);
  const int error = it->writer ? busy : 0;
  if (!error) it->readers++;
  vm_end();
  return error;
}
static int pthread_rwlock_unlock(struct rwlock* it) {
  vm_begin();
  if (it->readers) it->readers--;
  it->writer = 0;
  vm_end();
  return 0;
}
static int pthread_rwlock_init(struct rwlock* it) {
  bzero(it, sizeof *it);
  return 0;
}
static int pthread_rwlock_wrlock(struct rwlock* it) { return lock_for_writing(it, 0); }
static int pthread_rwlock_trywrlock(struct rwlock* it) { return lock_for_writing(it, EBUSY); }
static int pthread_rwlock_timedwrlock(struct rwlock* it) { return lock_for_writing(it, ETIMEDOUT); }
static int pthread_rwlock_rdlock(struct rwlock* it) { return lock_for_reading(it, 0); }
static int pthread_rwlock_tryrdlock(struct rwlock* it) { return lock_for_reading(it, EBUSY); }
static int pthread_rwlock_timedrdlock(struct rwlock* it) { return lock_for_reading(it, ETIMEDOUT); }
static int pthread_spin_init(struct rwlock* it) { return pthread_rwlock_init(it); }
static int pthread_spin_lock(struct rwlock* it) { return lock_for_writing(it, 0); }
static int pthread_spin_trylock(struct rwlock* it) { return lock_for_writing(it, EBUSY); }
static int pthread_spin_unlock(struct rwlock* it) { return pthread_rwlock_unlock(it); }

// The lock that a model file names by an address. Nothing is known of the object there.
static struct rwlock* lock_of_model(void* address) {
  enum { MOST_LOCKS = 32 };
  static void* names[MOST_LOCKS];
  static struct rwlock locks[MOST_LOCKS];
  vm_begin();
  int index = 0;
  for (; names[index] && names[index] != address; index++)
    if (index + 1 == MOST_LOCKS) vm_overflow();
  names[index] = address;
  vm_end();
  return &locks[index];
}

// Wakes any `most` of the threads that are parked at a place, and says how many there were.
static int wake(void* place, int most) {
  vm_begin();
  int parked = 0;
  for (unsigned id = 1; id <= vm_threads(); id++) parked += threads[id].parked_at == place;
  const int woken = parked < most ? parked : most;
  for (struct thread* it = threads; parked > 0 && most > 0; it++) {
    if (it->parked_at != place || (parked-- > most && vm_choose())) continue;
    it->parked_at = 0;
    most--;
  }
  vm_end();
  return woken;
}
// Waits until the thread is no longer parked. Gives 0, or `busy` if it gives up.
static int stay_parked(int busy, int cancellable) {
  AWAIT(busy || !self()->parked_at || (cancellable && is_cancelled()), 0);
  const int error = self()->parked_at ? busy : 0;
  self()->parked_at = 0;
  vm_end();
  return error;
}

static int wait_for_signal(void* signal, struct mutex* mutex, int busy) {
  vm_begin();
  int error = pthread_mutex_unlock(mutex);
  if (!error) self()->parked_at = signal;
  vm_end();
  if (error) return error;
  error = stay_parked(busy, 1);
  const int on_locking = lock(mutex, 0);
  pthread_testcancel();
  return on_locking ? on_locking : error;
}
static int pthread_cond_wait(void* signal, struct mutex* mutex) { return wait_for_signal(signal, mutex, 0); }
static int pthread_cond_timedwait(void* signal, struct mutex* mutex) {
  return wait_for_signal(signal, mutex, ETIMEDOUT);
}
static int pthread_cond_clockwait(void* signal, struct mutex* mutex) {
  return wait_for_signal(signal, mutex, ETIMEDOUT);
}
static int pthread_cond_signal(void* signal) {
  wake(signal, 1);
  return 0;
}
static int pthread_cond_broadcast(void* signal) {
  wake(signal, MOST_THREADS);
  return 0;
}
static int cnd_wait(void* signal, struct mutex* mutex) { return wait_for_signal(signal, mutex, 0); }
static int cnd_timedwait(void* signal, struct mutex* mutex) {
  return wait_for_signal(signal, mutex, THRD_TIMEDOUT);
}
static int cnd_signal(void* signal) { return pthread_cond_signal(signal); }
static int cnd_broadcast(void* signal) { return pthread_cond_broadcast(signal); }

static long syscall(long number, int* word, int operation, int value, void* deadline) {
#if defined __x86_64__
  enum { FUTEX = 202, GETTID = 186 };
#elif defined __i386__ || defined __arm__
  enum { FUTEX = 240, GETTID = 224 };
#else
  enum { FUTEX = 98, GETTID = 178 };
#endif
  enum { WAIT = 0, WAKE = 1, PRIVATE = 128 };
  if (number == GETTID) return vm_self();
  if (number != FUTEX || (operation & ~PRIVATE) > WAKE) vm_refuse();
  if ((operation & ~PRIVATE) == WAKE) return wake(word, value);
  int found;
  vm_begin();
  vm_copy(&found, word, sizeof found);
  if (found == value) self()->parked_at = word;
  vm_end();
  if (found != value) return fail_with(EAGAIN);
  return stay_parked(deadline ? ETIMEDOUT : 0, 0) ? fail_with(ETIMEDOUT) : 0;
}

static int take_unit(unsigned* count, int busy) {
  AWAIT(busy || *count > 0 || is_cancelled(), 0);
  const int taken = *count > 0 && !is_cancelled();
  if (taken) --*count;
  end_at_cancellation_point();
  return taken ? 0 : fail_with(busy);
}
static int sem_init(unsigned* count, int shared, unsigned value) {
  *count = value;
  return 0;
}
static int sem_wait(unsigned* count) { return take_unit(count, 0); }
static int sem_trywait(unsigned* count) { return take_unit(count, EAGAIN); }
static int sem_timedwait(unsigned* count) { return take_unit(count, ETIMEDOUT); }
static int sem_post(unsigned* count) {
  __atomic_fetch_add(count, 1, __ATOMIC_SEQ_CST);
  return 0;
}
static int sem_getvalue(unsigned* count, int* value) {
  *value = __atomic_load_n(count, __ATOMIC_SEQ_CST);
  return 0;
}
static void sem_open(void) { vm_refuse(); }

struct barrier {
  unsigned short size, arrived;
};
static int pthread_barrier_init(struct barrier* it, void* attributes, unsigned size) {
  *it = (struct barrier){size};
  return size ? 0 : EINVAL;
}
// The thread that comes last is the serial one, as in glibc.
static int pthread_barrier_wait(struct barrier* it) {
  vm_begin();
  const int is_last = ++it->arrived == it->size;
  if (is_last) {
    it->arrived = 0;
    wake(it, MOST_THREADS);
  } else {
    self()->parked_at = it;
  }
  vm_end();
  return is_last ? -1 : stay_parked(0, 0);
}

static int pthread_once(int* control, void (*routine)(void)) {
  enum { DONE = MOST_THREADS };
  AWAIT(*control == 0 || *control == DONE, *control);
  const int is_first = *control == 0;
  if (is_first) *control = vm_self();
  vm_end();
  if (!is_first) return 0;
  routine();
  __atomic_store_n(control, DONE, __ATOMIC_SEQ_CST);
  return 0;
}
static void call_once(int* control, void (*routine)(void)) { pthread_once(control, routine); }

// The channels of weft.h.
enum { CHANNEL_CAPACITY = 4 };
struct weft_channel {
  int count, first;
  long values[CHANNEL_CAPACITY];
};
static void weft_send(struct weft_channel* it, long value) {
  AWAIT(it->count < CHANNEL_CAPACITY, 0);
  it->values[it->count++] = value;
  vm_end();
}
static long weft_receive(struct weft_channel* it) {
  AWAIT(it->count > 0, 0);
  const long value = it->values[0];
  it->count--;
  for (int index = 0; index < it->count; index++) it->values[index] = it->values[index + 1];
  it->values[it->count] = 0;
  vm_end();
  return value;
}
static int weft_threads(void) { return 16; }

SUCCEEDS(pthread_mutexattr_destroy)
SUCCEEDS(pthread_mutexattr_setpshared)
SUCCEEDS(pthread_mutexattr_setprotocol)
SUCCEEDS(pthread_rwlock_destroy)
SUCCEEDS(pthread_rwlockattr_init)
SUCCEEDS(pthread_rwlockattr_destroy)
SUCCEEDS(pthread_spin_destroy)
SUCCEEDS(pthread_cond_init)
SUCCEEDS(pthread_cond_destroy)
SUCCEEDS(pthread_condattr_init)
SUCCEEDS(pthread_condattr_setclock)
SUCCEEDS(pthread_condattr_destroy)
SUCCEEDS(pthread_barrier_destroy)
SUCCEEDS(sem_destroy)
SUCCEEDS(cnd_init)
SUCCEEDS(cnd_destroy)
SUCCEEDS(mtx_destroy)
