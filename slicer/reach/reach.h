#pragma once

#include "slicer/reach/probe.h"
#include "slicer/reach/search.h"

namespace weft::slicer {

/// The two-phase slicer of Horwitz, Reps and Binkley, which starts its first phase anew after each
/// step to another thread (thesis 7.2, iterated).
class ReachSearch final : public Search {
 public:
  ReachSearch(const Paths& paths, Direction direction);

  void require(VertexId vertex) override { enter(vertex, Scope::AllCallers, true); }
  /// Adds a criterion, in just those calling contexts whose calls are admitted, now or later.
  void requireWhereCalled(VertexId vertex) { enter(vertex, Scope::AdmittedCallers, false); }
  /// Marks a vertex as fully explored, because another search covers it.
  void settle(VertexId vertex) { scopes_[vertex] = Scope::AllCallers; }
  /// Skips the `Interference` and `Memory` edges of `readers`, which another search has followed more
  /// precisely.
  void leaveSharedReads(const VertexSet& readers) { readers_ = &readers; }
  /// Lets the criteria of `requireWhereCalled` ascend through a call, because the reduced program keeps it.
  void admit(ir::NodeId call);
  std::vector<VertexId> run() override;

 private:
  /// To which callers the search may ascend from a vertex: all in phase 1, and none in phase 2. Each scope
  /// includes those before it.
  enum class Scope : std::uint8_t { Unseen, NoCaller, AdmittedCallers, AllCallers };

  void enter(VertexId vertex, Scope scope, bool evenIfBlocked);

  const Paths* paths_;
  Direction direction_;
  const VertexSet* readers_ = nullptr;
  Table<VertexId, Scope> scopes_;
  IdSet<ir::NodeId> admitted_;
  /// For each call that is not yet admitted, the vertices at which the search resumes once it is.
  std::unordered_map<ir::NodeId, std::vector<VertexId>> waiting_;
  std::array<std::vector<VertexId>, 4> open_;
  std::array<Paths::SummaryMemo, 4> memos_;
  std::vector<VertexId> found_;
};

/// How many statements away from the seeds each vertex is (thesis 10.1);
/// `kUnreached` if no path leads to it. A summary edge passes no statement, except that where only values or
/// data are followed, one from a variable to another passes one.
constexpr std::uint32_t kUnreached = UINT32_MAX;
struct Distances {
  Table<VertexId, std::uint32_t> of;
  /// The vertex before each on a shortest path, and the kind of edge between them.
  Table<VertexId, std::pair<VertexId, tpdg::EdgeKind>> via;
};
/// With `within`, paths stay inside that set. The places of `probes` are seeds too, but only by those edges.
Distances measureDistances(const Paths& paths, Direction direction, const std::vector<VertexId>& seeds,
                           const VertexSet* within, const std::vector<Probe>& probes = {});

}  // namespace weft::slicer
