// Decides which critical sections and fences order nothing that a slice needs.
//
// Even an empty section orders: a thread cannot pass it while another holds the lock. But if the thread takes
// the same lock again before it does anything visible, it may be thought to pass just then, and the section
// can go. The same holds backwards.
#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

class Sections {
 public:
  struct Section {
    tcfg::SyncObjectId lock;
    /// Ascending.
    std::vector<ir::NodeId> operations;
    std::vector<ir::NodeId> inside;
  };

  /// `observed` are the nodes of the criterion.
  Sections(const tpdg::Graph& graph, const std::vector<ir::NodeId>& observed, bool liveness);

  /// Whether another thread, or the criterion, can notice a node.
  bool isVisible(ir::NodeId node) const;
  /// The critical sections of a plain lock. Nothing if its operations cannot all be paired.
  std::optional<std::vector<Section>> divide(tcfg::SyncObjectId lock);
  /// Begins to decide on the sections of a lock. Returns false if they can only stay or go together.
  bool add(tcfg::SyncObjectId lock);
  /// The operations of the sections that have come to be needed since the last call.
  std::vector<ir::NodeId> take(const VertexSet& needed);
  /// Whether its thread may do something needed and visible both before a fence and after it.
  bool separatesNeeded(ir::NodeId fence, const VertexSet& needed) const;

 private:
  enum class Verdict : std::uint8_t { GoOn, Stop, Fail };

  /// Follows one thread from a node, into the functions that use `lock` and over other calls. Returns whether
  /// each path is stopped or endless; one that leaves the thread counts as `atEnd` says.
  bool walk(ir::NodeId start, Direction direction, tcfg::SyncObjectId lock, Verdict atEnd,
            const std::function<Verdict(ir::NodeId)>& visit) const;
  bool enters(ir::NodeId call, tcfg::SyncObjectId lock) const;
  bool matters(ir::NodeId node, tcfg::SyncObjectId lock, const VertexSet& needed) const;
  bool isAbsorbed(const Section& section, Direction direction, const VertexSet& needed) const;

  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  IdSet<ir::NodeId> observed_;
  bool liveness_;
  /// The functions that may use each lock, themselves or in a callee.
  std::unordered_map<tcfg::SyncObjectId, IdSet<ir::FunctionId>> users_;
  std::vector<Section> undecided_;
};

}  // namespace weft::slicer
