// The oracle for data races. Two accesses race if they overlap, one writes, not both are
// atomic, and some interleaving has one directly after the other. Over all interleavings, a program
// has such a pair exactly if it has one that happens-before leaves unordered, as C11 puts it.
// gcc reports a store to a bit-field as a store to its whole run, which is C11's memory location.
#pragma once

#include <algorithm>
#include <set>

#include "machine.h"

#define CALLER __builtin_return_address(0)

namespace explorer {

inline std::set<const void*> racing;  // the callers of the accesses that race

// Says which access the thread is about to make. `commit` must follow, after the pause that precedes it.
inline void announce(const void* at, size_t size, int effect, const void* caller) {
  const auto begin = reinterpret_cast<uintptr_t>(at);
  if (watch == Watch::races) self().next = {begin, begin + size, effect, caller};
}
inline bool conflict(const Access& one, const Access& other) {
  return std::max(one.begin, other.begin) < std::min(one.end, other.end) &&
         ((one.effect | other.effect) & writes) && !(one.effect & other.effect & atomically);
}
// The announced access happens now, so it races with each conflicting one that another thread has announced.
inline void commit() {
  if (watch != Watch::races) return;
  for (int t = 0; t < world.thread_count; ++t)
    if (t != current && conflict(self().next, threads[t].next))
      racing.insert({self().next.caller, threads[t].next.caller});
  self().next = {};
}
inline void touch(const void* at, size_t size, int effect, const void* caller) {
  announce(at, size, effect, caller);
  preempt();
  commit();
}

}  // namespace explorer
