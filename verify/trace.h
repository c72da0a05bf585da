// Puts what a replay has done into the words of the source.
#pragma once

#include "verify/interpreter.h"
#include "weft/result.h"

namespace weft::verify {

struct TraceRequest {
  const machine::Layout& layout;
  const Interpreter& machine;
  Path& path;
  /// Counted in records: where a cycle starts; and where a race's first access ends, or 0.
  std::optional<std::size_t> cycle;
  std::size_t firstAccess = 0;
  /// The threads of a deadlock.
  std::vector<std::size_t> blocked;
};

/// Sets `trace`, `cycle` and `blocked`.
Verification traceOf(const TraceRequest& request);

Location locationOf(const source::Source& source, source::StatementId statement);

}  // namespace weft::verify
