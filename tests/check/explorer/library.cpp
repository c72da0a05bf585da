// Stand-ins for the verifier's functions, the C library, pthreads and the OpenMP runtime.
#include <fcntl.h>
#include <linux/futex.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <algorithm>
#include <cstdlib>
#include <span>

#include "races.h"

using namespace explorer;

namespace {

// A block's size is stored just before it. A block that the real C library made counts as empty.
size_t size_of_block(const void* block) {
  const bool ours = reinterpret_cast<uintptr_t>(block) - reinterpret_cast<uintptr_t>(heap) < kHeap;
  return ours ? static_cast<const size_t*>(block)[-1] : 0;
}

// Operations on a mutex are atomic accesses of it, so that only its initialisation can race with them.
int lock(int* mutex, const void* caller) {
  announce(mutex, sizeof *mutex, writes | atomically, caller);
  pause_until(until_zero, mutex);
  commit();
  *mutex = 1;
  return 0;
}
int unlock(int* mutex, const void* caller) {
  touch(mutex, sizeof *mutex, writes | atomically, caller);
  return *mutex = 0;
}
void sleep_on(const void* condition) {
  self().condition = condition, self().asleep = 1;
  pause_until(until_zero, &self().asleep);
}
int set_file_lock(int fd, bool held) {
  int& holder = world.library.file_lock;
  preempt();
  if (held && holder != fd) pause_until(until_zero, &holder), holder = fd;
  if (!held && holder == fd) holder = 0;
  return 0;
}

void put(int queue, const void* bytes, int size) {
  preempt();
  Queue& q = world.queues[queue];
  if (q.size + size > kQueueBytes) end_run(over_limit);
  std::memcpy(q.bytes + q.size, bytes, size), q.size += size;
}
int take(int queue, void* bytes, int size) {
  Queue& q = world.queues[queue];
  pause_until(until_positive, &q.size);
  size = std::min(size, q.size);
  std::memcpy(bytes, q.bytes, size), q.size -= size;
  std::memmove(q.bytes, q.bytes + size, q.size), std::memset(q.bytes + q.size, 0, size);
  return size;
}
int new_queue() {
  if (world.queue_count == kQueues) end_run(over_limit);
  return world.queue_count++;
}

}  // namespace

extern "C" {
void mc_observe(int value) {
  preempt();
  if (watch == Watch::observations) record(value);
}
void mc_exit(int) {
  preempt();
  end_run(exited);
}
void mc_abort() { mc_exit(1); }
void mc_reach_error() {
  preempt();
  if (watch == Watch::errors) record(kError);
  end_run(exited);
}
void mc___assert_fail() { mc_reach_error(); }
void mc_assert(int holds) {
  if (!holds) mc_reach_error();
}
void mc___CPROVER_assert(int holds) { mc_assert(holds); }
void mc___ESBMC_assert(int holds) { mc_assert(holds); }
int mc___VERIFIER_nondet_int() { return kInputs[pause_until(ready, nullptr, std::size(kInputs))]; }
unsigned mc___VERIFIER_nondet_uint() { return mc___VERIFIER_nondet_int(); }
bool mc___VERIFIER_nondet_bool() { return pause_until(ready, nullptr, 2); }
void mc___VERIFIER_assume(int holds) {
  if (!holds) mc_abort();
}
void mc___VERIFIER_atomic_begin() {
  preempt();
  world.atomic_owner = current, ++world.atomic_depth;
}
void mc___VERIFIER_atomic_end() {
  if (!--world.atomic_depth) world.atomic_owner = 0;
}

int mc_printf() { return 0; }
int mc_fprintf() { return 0; }
int mc_puts() { return 0; }
int mc_sleep() { return 0; }
int mc_usleep() { return 0; }
int mc_sched_yield() { return 0; }

// Memory is never reused, so a use after `free` goes unnoticed unless the two race.
void mc_free(void* block) {
  if (watch == Watch::races) touch(block, size_of_block(block), writes, CALLER);
}
void* mc_malloc(size_t size) {
  const size_t room = kAlignment + (size + kAlignment - 1) / kAlignment * kAlignment;
  if (size > kHeap || world.heap_used + room > kHeap) end_run(over_limit);
  char* block = static_cast<char*>(std::memset(heap + world.heap_used, 0xAB, room)) + kAlignment;
  world.heap_used += room;
  reinterpret_cast<size_t*>(block)[-1] = size;
  return block;
}
// The block always moves.
void* mc_realloc(void* block, size_t size) {
  touch(block, size_of_block(block), writes, CALLER);
  void* moved = mc_malloc(size);
  return block ? std::memcpy(moved, block, std::min(size, size_of_block(block))) : moved;
}
void* mc_calloc(size_t count, size_t size) { return std::memset(mc_malloc(count * size), 0, count * size); }
void* mc_memcpy(void* to, const void* from, size_t size) {
  touch(from, size, reads, CALLER);
  touch(to, size, writes, CALLER);
  return std::memmove(to, from, size);
}
void* mc_memmove(void*, const void*, size_t) __attribute__((alias("mc_memcpy")));
void* mc_memset(void* to, int byte, size_t size) {
  touch(to, size, writes, CALLER);
  return std::memset(to, byte, size);
}

// Functions that POSIX does not require to be thread-safe.
tm* mc_gmtime(const time_t* seconds) {
  touch(&world.library.calendar, sizeof(tm), writes, CALLER);
  return gmtime_r(seconds, &world.library.calendar);
}
char* mc_strtok(char* text, const char* separators) {
  touch(&world.library.rest_of_tokens, sizeof(char*), writes, CALLER);
  return strtok_r(text, separators, &world.library.rest_of_tokens);
}
int mc_rand() {
  touch(&world.library.seed, sizeof(unsigned), writes, CALLER);
  return rand_r(&world.library.seed);
}
// The environment is empty, and stays so.
char* mc_getenv() { return touch(&world.library.environment, 1, reads, CALLER), nullptr; }
int mc_unsetenv() { return touch(&world.library.environment, 1, writes, CALLER), 0; }

int mc_pthread_create(long* id, void*, void* (*entry)(void*), void* argument) {
  preempt();
  *id = spawn(entry, argument);
  return 0;
}
int mc_pthread_join(long id, void** result) {
  if (id < 0 || id >= world.thread_count) end_run(crash);
  pause_until(until_zero, &threads[id].alive);
  if (result) *result = threads[id].value;
  return 0;
}
void mc_pthread_exit(void* result) { end_thread(result); }
long mc_pthread_self() { return current; }
int mc_pthread_detach() { return 0; }
int mc_pthread_key_create(unsigned* key, void (*destructor)(void*)) {
  if (world.library.key_count == kKeys) end_run(over_limit);
  *key = world.library.key_count++;
  world.library.destructors[*key] = destructor;
  return 0;
}
int mc_pthread_setspecific(unsigned key, void* value) {
  if (key >= kKeys) end_run(crash);
  return self().specific[key] = value, 0;
}
void* mc_pthread_getspecific(unsigned key) {
  if (key >= kKeys) end_run(crash);
  return self().specific[key];
}
int mc_pthread_mutex_init(int* mutex) {
  touch(mutex, sizeof *mutex, writes, CALLER);
  return *mutex = 0;
}
int mc_pthread_mutex_destroy() { return 0; }
int mc_pthread_mutex_lock(int* mutex) { return lock(mutex, CALLER); }
int mc_pthread_mutex_trylock(int* mutex) {
  touch(mutex, sizeof *mutex, writes | atomically, CALLER);
  return *mutex ? 16 : (*mutex = 1, 0);
}
int mc_pthread_mutex_unlock(int* mutex) { return unlock(mutex, CALLER); }
int mc_pthread_rwlock_init(int* lock) { return *lock = 0; }
int mc_pthread_rwlock_rdlock(int* lock) {
  pause_until(until_not_negative, lock);
  ++*lock;
  return 0;
}
int mc_pthread_rwlock_wrlock(int* lock) {
  pause_until(until_zero, lock);
  *lock = -1;
  return 0;
}
int mc_pthread_rwlock_unlock(int* lock) {
  preempt();
  *lock = *lock < 0 ? 0 : *lock - 1;
  return 0;
}
int mc_pthread_cond_init() { return 0; }
int mc_pthread_cond_destroy() { return 0; }
int mc_pthread_cond_wait(void* condition, int* mutex) {
  unlock(mutex, CALLER);
  sleep_on(condition);
  return lock(mutex, CALLER);
}
int mc_pthread_cond_broadcast(void* condition) {
  preempt();
  for (Thread& thread : std::span(threads, world.thread_count))
    if (thread.condition == condition) thread.asleep = 0, thread.condition = nullptr;
  return 0;
}
int mc_pthread_cond_signal(void* condition) {
  int from = pause_until(ready, nullptr, world.thread_count);
  for (int i = 0; i < world.thread_count; ++i) {
    Thread& thread = threads[(from + i) % world.thread_count];
    if (thread.condition == condition) return thread.condition = nullptr, thread.asleep = 0;
  }
  return 0;
}
int mc_pthread_barrier_init(Barrier* barrier, void*, int size) {
  *barrier = {size, 0, 0};
  return 0;
}
int mc_pthread_barrier_wait(Barrier* barrier) {
  preempt();
  if (++barrier->arrived == barrier->size) return barrier->arrived = 0, barrier->round ^= 1, -1;
  self().seen = barrier->round;
  pause_until(until_differs, &barrier->round);
  return 0;
}
int mc_pthread_once(int* once, void (*run)()) {
  pause_until(until_not_negative, once);
  if (!*once) *once = -1, run(), *once = 1;
  return 0;
}
int mc_sem_init(int* count, int, int value) {
  *count = value;
  return 0;
}
int mc_sem_wait(int* count) {
  pause_until(until_positive, count);
  --*count;
  return 0;
}
int mc_sem_post(int* count) {
  preempt();
  ++*count;
  return 0;
}
// Only a futex's wait and wake, with no spurious wakeups.
long mc_syscall(long number, int* word, int operation, int value) {
  operation &= ~FUTEX_PRIVATE_FLAG;
  if (number != SYS_futex || (operation != FUTEX_WAIT && operation != FUTEX_WAKE)) end_run(over_limit);
  if (operation == FUTEX_WAKE)
    return value == 1 ? mc_pthread_cond_signal(word) : mc_pthread_cond_broadcast(word);
  preempt();
  if (*word != value) return -1;
  return sleep_on(word), 0;
}

// A library whose source weft does not see; lean/case.h declares it.
int* mc_library_counter() { return &world.library.counter; }
void mc_library_wait(int* mutex) { unlock(mutex, CALLER), lock(mutex, CALLER); }
void mc_library_join(const long* id) { mc_pthread_join(*id, nullptr); }

// A message is as long as the receiver's buffer.
int mc_pipe(int* ends) {
  ends[0] = ends[1] = kFirstQueue + new_queue();
  return 0;
}
int mc_mq_open() { return kFirstQueue + new_queue(); }
long mc_write(int fd, const void* bytes, size_t size) {
  if (fd < kFirstQueue || fd >= kFirstFile) end_run(crash);
  return put(fd - kFirstQueue, bytes, size), size;
}
long mc_read(int fd, void* bytes, size_t size) {
  if (fd < kFirstQueue || fd >= kFirstFile) end_run(crash);
  return take(fd - kFirstQueue, bytes, size);
}
int mc_mq_send(int fd, const void* bytes, size_t size) { return mc_write(fd, bytes, size), 0; }
long mc_mq_receive(int fd, void* bytes, size_t size) { return mc_read(fd, bytes, size); }

// There is one epoll instance, and it watches one queue.
int mc_epoll_create1() { return kFirstFile + world.library.file_count++; }
int mc_epoll_ctl(int, int operation, int fd) {
  if (fd < kFirstQueue || fd >= kFirstFile) end_run(crash);
  preempt();
  world.library.polled = operation == EPOLL_CTL_DEL ? 0 : fd;
  return 0;
}
int mc_epoll_wait() {
  pause_until(until_positive, &world.library.polled);
  pause_until(until_positive, &world.queues[world.library.polled - kFirstQueue].size);
  return 1;
}

// There is one FIFO, which opens without waiting. Every other path names one file, which can be locked
// exclusively and mapped, but not read or written.
int mc_mkfifo(const char* path) {
  world.library.fifo_path = path, world.library.fifo = kFirstQueue + new_queue();
  return 0;
}
int mc_open(const char* path) {
  Library& library = world.library;
  if (library.fifo_path && !std::strcmp(path, library.fifo_path)) return library.fifo;
  return kFirstFile + library.file_count++;
}
int mc_flock(int fd, int operation) {
  if (operation != LOCK_EX && operation != LOCK_UN) end_run(over_limit);
  return set_file_lock(fd, operation == LOCK_EX);
}
int mc_fcntl(int fd, int command, const struct flock* request) {
  if (command != F_OFD_SETLKW || request->l_type == F_RDLCK) end_run(over_limit);
  return set_file_lock(fd, request->l_type == F_WRLCK);
}
int mc_ftruncate() { return 0; }
void* mc_mmap(void*, size_t size, int, int flags) {
  if (flags & MAP_ANONYMOUS) return mc_calloc(1, size);
  if (world.library.view_count == kViews || size > kPageState) end_run(over_limit);
  return views[world.library.view_count++];
}

// OpenMP sections are cobegin/coend: one thread a section, unless the directive asks for a single thread.
void mc_GOMP_parallel_sections(void* (*body)(void*), void* data, int requested, int count) {
  preempt();
  const int size = requested == 1 ? 1 : count;
  Team team{{size, 0, 0}, size};
  for (int member = 0; member < size; ++member) {
    Thread& thread = threads[spawn(body, data)];
    thread.team = &team, thread.member = thread.sections_taken = member;
    thread.last_section = size == 1 ? count : member + 1;
  }
  pause_until(until_zero, &team.running);
}
unsigned mc_GOMP_sections_next() {
  return self().sections_taken < self().last_section ? ++self().sections_taken : 0;
}
void mc_GOMP_sections_end_nowait() {}
// The thread that begins a region is its member 0. A team has two members unless the directive says
// otherwise.
void mc_GOMP_parallel(void* (*body)(void*), void* data, int requested) {
  preempt();
  const int size = requested ? requested : 2;
  Team team{{size, 0, 0}, size - 1};
  for (int member = 1; member < size; ++member) {
    Thread& thread = threads[spawn(body, data)];
    thread.team = &team, thread.member = member;
  }
  Team* outer_team = std::exchange(self().team, &team);
  const int outer_member = std::exchange(self().member, 0);
  body(data);
  pause_until(until_zero, &team.running);
  self().team = outer_team, self().member = outer_member;
}
int mc_omp_get_thread_num() { return self().member; }
int mc_omp_get_num_threads() { return self().team ? self().team->barrier.size : 1; }
void mc_GOMP_barrier() {
  if (self().team) mc_pthread_barrier_wait(&self().team->barrier);
}
void mc_GOMP_critical_start() { lock(&world.critical, CALLER); }
void mc_GOMP_critical_end() { unlock(&world.critical, CALLER); }
void mc_GOMP_atomic_start() { lock(&world.reduction, CALLER); }
void mc_GOMP_atomic_end() { unlock(&world.reduction, CALLER); }
}
