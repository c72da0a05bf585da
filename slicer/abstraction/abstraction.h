// An abstraction: a smaller program that has all the errors of the original, and may have more. A test that
// only decides where control goes becomes a free choice, so its data can go. For each run of the original,
// the abstraction has one that makes the same choices and computes the same values. See
// docs/design/abstraction.md.
#pragma once

#include "slicer/abstraction/basis.h"
#include "slicer/closure/closure.h"
#include "source/choice.h"

namespace weft::slicer {

struct AbstractionRequest {
  const Seeds& seeds;
  /// What is to stay besides the criterion.
  const Seeds& keep;
  /// A number whose computation needs a statement farther away than this, or one in `barrier`, is cut off.
  /// That takes a program that was loaded with `CompileJob::outlinesNumbers`.
  std::optional<std::uint32_t> distance;
  std::vector<VertexId> barrier;
  bool weakMemory = false;
  /// A statement may get a stand-in, which only C can express: see stand_ins.h.
  bool standsIn = false;
};

struct Abstraction {
  /// Free tests are not among its statements, but those with a stand-in are.
  Slice slice;
  /// Ascending.
  std::vector<source::Choice> choices;
  std::vector<std::string> notes;
};

Abstraction abstract(const AbstractionBasis& basis, const AbstractionRequest& request);

}  // namespace weft::slicer
