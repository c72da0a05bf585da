// What makes a witness search best-first.
#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// One step of a backward search: from a vertex to one that it depends on.
struct Move {
  VertexId from;
  VertexId to;
  Step step = Step::Level;
  tpdg::EdgeKind kind = tpdg::EdgeKind::Data;

  bool isOverSummary() const { return step == Step::Level && kind == tpdg::EdgeKind::Call; }
};

/// What a path has cost so far, and what the cost of its next step depends on.
struct Trail {
  std::uint32_t doubts = 0;
  std::uint32_t length = 0;
  tcfg::ThreadId thread;
  source::StatementId statement;
  /// The read whose write the path is on its way to, and whether a doubt has been counted for that already.
  ir::NodeId reader;
  bool doubted = false;

  std::pair<std::uint32_t, std::uint32_t> cost() const { return {doubts, length}; }
};

class Guide {
 public:
  Guide() = default;
  Guide(const Guide&) = delete;
  Guide(Guide&&) = delete;
  Guide& operator=(const Guide&) = delete;
  Guide& operator=(Guide&&) = delete;
  virtual ~Guide() = default;

  /// Each of these only adds to the cost.
  virtual void take(const Move& move, Trail& trail) = 0;
  /// The path starts at a vertex that a thread runs, or comes to it from any context.
  virtual void enter(tcfg::ThreadId thread, VertexId vertex, Trail& trail) = 0;
};

}  // namespace weft::slicer
