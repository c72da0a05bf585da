// Searches one program: first the runs with few preemptions, where most errors are and traces are short, and
// then all.
#pragma once

#include "machine/image.h"
#include "verify/spin.h"

namespace weft::verify {

struct SearchRequest {
  const machine::Layout& layout;
  const machine::Code& code;
  const machine::Property& property;
  machine::Bounds bounds;
  /// A bound may be raised, if the program then no longer meets it.
  bool widens = true;
  std::uint32_t megabytes = 0;
  /// The most states of one pass; 0 is unlimited.
  std::uint32_t mostStates = 0;
};

struct Finding {
  /// The pass that has found an error, or else the last.
  Pass last;
  /// The last pass that has finished without an error, if any has; and the preemptions that it allowed.
  std::optional<Pass> clean;
  std::uint32_t preemptions = 0;
  /// The bounds in force.
  vm_header header{};

  bool isComplete() const { return clean && !clean->wasPreempted; }
};

/// A search of this many states takes about as long as optimising the verifier would.
constexpr std::uint32_t kQuickStates = 60'000;

Finding search(Spin& spin, const SearchRequest& request);

}  // namespace weft::verify
