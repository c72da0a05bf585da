// The state of the program under test, and its threads, which are coroutines. A state is the program's data,
// its heap, the live stacks and `world`.
#pragma once

#include <cstdint>
#include <cstring>
#include <ctime>
#include <utility>

extern "C" void switch_stack(char** save, char* load);

namespace explorer {

constexpr int kThreads = 12, kStack = 1 << 16, kHeap = 1 << 16, kQueues = 4, kQueueBytes = 64;
constexpr int kObservations = 6;    // a run is cut here, so that reactive programs have finitely many
constexpr int kBlocksPerStep = 64;  // a loop that touches no shared memory still yields
constexpr int kError = INT32_MIN;   // the observation that a reached error makes
constexpr int kInputs[] = {-1, 0, 1, 2};
constexpr int kKeys = 4, kViews = 2, kAlignment = 16;
constexpr int kFirstQueue = 3, kFirstFile = kFirstQueue + kQueues;  // descriptors
constexpr int kPage = 4096, kPageState = 16;  // of a mapped page, only the first bytes are part of a state
constexpr uintptr_t kDevice = 0x100000;       // a page of registers, below the executable

enum Ending { running, exited, cut, crash, over_limit };
enum Wait { ready, until_zero, until_positive, until_not_negative, until_differs, finished };

enum class Watch { observations, errors, races };
enum Effect { reads = 0, writes = 1, atomically = 2 };

struct Access {
  uintptr_t begin, end;
  long effect;
  const void* caller;  // the return address of the hook, which leads to the source line
};
struct Barrier {
  int size, arrived, round;
};
struct Team {
  Barrier barrier;
  int running;  // members, other than the thread that began the region
};
struct Thread {
  char* sp;
  void* (*entry)(void*);
  void* value;  // the argument, then the result
  Wait wait;
  int choices;
  const int* watched;
  int seen, alive, asleep;
  const void* condition;
  Team* team;
  int member, sections_taken, last_section;
  void* specific[kKeys];
  Access next;  // what the thread does when it resumes; empty unless races are watched
};
struct Queue {
  int size;
  char bytes[kQueueBytes];
};
// What the stand-ins for library functions keep between calls.
struct Library {
  void (*destructors[kKeys])(void*);
  int key_count, file_count, view_count;
  int file_lock;  // the descriptor that holds it, or 0
  int polled;     // the descriptor that epoll watches, or 0
  const char* fifo_path;
  int fifo, counter;
  unsigned seed;
  char environment;
  char* rest_of_tokens;
  tm calendar;
};
struct World {
  Queue queues[kQueues];
  int thread_count, queue_count, heap_used, atomic_owner, atomic_depth, critical, reduction;
  int trace[kObservations], observed;
  Ending ending;
  Library library;
  char name[8], *arguments[2];  // argv
};

inline World world;
inline Thread threads[kThreads];
alignas(kAlignment) inline char stacks[kThreads][kStack], heap[kHeap];
inline char *device, *views[kViews];  // the views map one page at different addresses
inline char* scheduler_sp;
inline int current, choice, blocks;
inline Watch watch;

inline Thread& self() { return threads[current]; }

// Hands control to the scheduler until `wait` holds; returns which of `choices` was picked.
inline int pause_until(Wait wait, const int* watched = nullptr, int choices = 1) {
  self().wait = wait, self().watched = watched, self().choices = choices;
  switch_stack(&self().sp, scheduler_sp);
  return choice;
}
inline void preempt() {
  int alive = 0;
  for (int t = 0; t < world.thread_count; ++t) alive += threads[t].alive;
  if (alive > 1 && !world.atomic_depth) pause_until(ready);
}

[[noreturn]] inline void end_run(Ending ending) {
  world.ending = ending;
  pause_until(finished);
  __builtin_unreachable();
}
[[noreturn]] inline void end_thread(void* result) {
  for (int key = 0; key < world.library.key_count; ++key)
    if (void* value = std::exchange(self().specific[key], nullptr); value && world.library.destructors[key])
      world.library.destructors[key](value);
  self().value = result, self().alive = 0;
  if (self().team) --self().team->running;
  pause_until(finished);
  __builtin_unreachable();
}
inline void record(int value) {
  world.trace[world.observed++] = value;
  if (world.observed == kObservations) end_run(cut);
}
inline int spawn(void* (*entry)(void*), void* argument) {
  if (world.thread_count == kThreads) end_run(over_limit);
  int id = world.thread_count++;
  auto** frame = reinterpret_cast<void**>(stacks[id] + kStack) - 8;
  std::memset(frame, 0, 8 * sizeof(void*));
  frame[6] = reinterpret_cast<void*>(+[] { end_thread(self().entry(self().value)); });
  Thread& thread = threads[id];
  std::memset(&thread, 0, sizeof thread);
  thread.sp = reinterpret_cast<char*>(frame), thread.entry = entry, thread.value = argument;
  thread.choices = thread.alive = 1;
  return id;
}

}  // namespace explorer
