// A counterexample, as the machine has logged it.
#pragma once

#include "machine/code.h"

namespace weft::verify {

struct Event {
  /// The machine's number, from 0. It is used again after a thread has ended.
  std::uint32_t thread = 0;
  ir::NodeId node;
  vm_op op = VM_JUMP;
  /// The way that a test went, the value that was pinned, or one more than the number of a new thread.
  std::uint64_t value = 0;
};

struct Run {
  std::vector<Event> events;
  /// `VM_RUNNING` if it never ends.
  vm_status ending = VM_RUNNING;
  /// Indices of events: the first that repeats for ever; and, for a race, the first of each thread's last
  /// step.
  std::optional<std::size_t> cycle;
  std::vector<std::size_t> racers;
};

}  // namespace weft::verify
