// The functions that gcc's instrumentation calls at each access and in each basic block.
#include "races.h"

using namespace explorer;

extern "C" {
void __tsan_init() {}
void __tsan_func_entry(void*) {}
void __tsan_func_exit() {}
void __tsan_read_range(void* at, size_t size) { touch(at, size, reads, CALLER); }
void __tsan_write_range(void* at, size_t size) { touch(at, size, writes, CALLER); }
void __tsan_atomic_thread_fence(int) {}
void __sanitizer_cov_trace_pc() {
  if (scheduler_sp && ++blocks > kBlocksPerStep) pause_until(ready);
}
#define ACCESS(N)                                                \
  void __tsan_read##N(void* at) { touch(at, N, reads, CALLER); } \
  void __tsan_write##N(void* at) { touch(at, N, writes, CALLER); }
ACCESS(1)
ACCESS(2)
ACCESS(4)
ACCESS(8)
ACCESS(16)

#define UPDATE(N, NAME, NEW)                                                \
  int##N##_t __tsan_atomic##N##_##NAME(int##N##_t* at, int##N##_t v, int) { \
    touch(at, sizeof *at, writes | atomically, CALLER);                     \
    auto old = *at;                                                         \
    *at = NEW;                                                              \
    return old;                                                             \
  }
#define SWAP(N, NAME)                                                                           \
  int __tsan_atomic##N##_##NAME(int##N##_t* at, int##N##_t* expected, int##N##_t v, int, int) { \
    touch(at, sizeof *at, writes | atomically, CALLER);                                         \
    if (*at == *expected) return *at = v, 1;                                                    \
    return *expected = *at, 0;                                                                  \
  }
#define ATOMICS(N)                                          \
  int##N##_t __tsan_atomic##N##_load(int##N##_t* at, int) { \
    touch(at, sizeof *at, reads | atomically, CALLER);      \
    return *at;                                             \
  }                                                         \
  UPDATE(N, store, v)                                       \
  UPDATE(N, exchange, v)                                    \
  UPDATE(N, fetch_add, old + v)                             \
  UPDATE(N, fetch_sub, old - v)                             \
  UPDATE(N, fetch_or, old | v)                              \
  UPDATE(N, fetch_and, old& v) SWAP(N, compare_exchange_strong) SWAP(N, compare_exchange_weak)
ATOMICS(8)
ATOMICS(32)
ATOMICS(64)
}
