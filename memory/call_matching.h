// Decides which of the functions that a pointer may hold a call through it can reach, by their types.
#pragma once

#include <unordered_set>

#include "ir/program.h"

namespace weft::memory {

class CallMatching {
 public:
  enum Match : std::uint8_t {
    Yes,
    No,
    /// The types differ, so the call would be undefined. But the function's address has lost its type on the
    /// way, so that nothing but the programmer prevents it.
    Unlikely,
  };

  explicit CallMatching(const ir::Program& program);
  Match match(const ir::Call& call, const ir::Function& function) const;

 private:
  const ir::Program* program_;
  /// The signatures that are cast to or from another, and those that are converted to anything at all.
  std::unordered_set<ir::Signature> recast_;
  std::unordered_set<ir::Signature> exposed_;
};

}  // namespace weft::memory
