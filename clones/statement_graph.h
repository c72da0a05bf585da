// The dependence graph, condensed to what a copy of some code takes along: one vertex for each statement or
// parameter, and the control and data dependences within its function. See docs/design/clones.md.
#pragma once

#include "clones/labels.h"
#include "tpdg/graph.h"

namespace weft::clones {

using UnitId = Id<struct UnitTag>;

struct Dependence {
  /// `Memory` is data that goes through memory. Such an edge may be missing in one copy, as where that
  /// memory is not tracked.
  enum class Kind : std::uint8_t { Control, Register, Memory };

  UnitId other;
  Kind kind = Kind::Control;

  bool isData() const { return kind != Kind::Control; }
  auto operator<=>(const Dependence&) const = default;
};

/// A statement or a parameter.
struct Unit {
  /// None for a parameter.
  source::StatementId statement;
  ir::FunctionId function;
  /// Ascending.
  std::vector<ir::NodeId> nodes;
  Label label;
  /// A hash of its shape, and those of the units that it exchanges values with.
  Hash context = 0;
  /// Both are ascending, with at most one data dependence for each other unit.
  std::vector<Dependence> incoming;
  std::vector<Dependence> outgoing;
};

/// The units of a function are consecutive: its parameters, and then its statements in the order of the text.
using StatementGraph = Table<UnitId, Unit>;

/// Has each function that can run, outside the system's headers. Text that was compiled or copied several
/// times is there once.
StatementGraph condense(const tpdg::Graph& graph);

inline std::int64_t distance(UnitId from, UnitId to) { return std::int64_t{to.index()} - from.index(); }

}  // namespace weft::clones
