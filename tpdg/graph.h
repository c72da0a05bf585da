// The threaded program dependence graph (thesis 5.2, 6.4 and 8.3), in SSA form. An edge from each write to
// each read would be quadratic, so they are factored through phis within a thread, and through hubs between
// threads.
#pragma once

#include <mutex>
#include <span>

#include "tpdg/progress/progress.h"
#include "tpdg/storage/forwarding.h"
#include "tpdg/storage/tracking.h"

namespace weft::tpdg {

using VertexId = Id<struct VertexTag>;

/// What a vertex or an edge carries.
struct Slot {
  /// `Position` is a parameter or result, by its index. `Progress` is the pseudo-variable for "the thread
  /// gets this far", one for each kind of `Stall`.
  enum Kind : std::uint32_t { None, Position, Progress, Region, Register };

  Kind kind : 3 = None;
  std::uint32_t index : 29 = 0;

  static Slot of(memory::RegionId region) { return {Region, region.index()}; }
  static Slot of(ir::VariableId variable) { return {Register, variable.index()}; }
  static Slot of(Stall stall) { return {Progress, static_cast<std::uint32_t>(stall)}; }
  static Slot at(std::size_t position) { return {Position, static_cast<std::uint32_t>(position)}; }
  static Slot fromKey(std::uint32_t key) { return {static_cast<Kind>(key >> 29U), key}; }
  std::uint32_t key() const { return std::uint32_t{kind} << 29U | index; }
  bool operator==(const Slot& other) const { return key() == other.key(); }
};

enum class VertexKind : std::uint8_t {
  Node,
  /// Its edges are in the order of its node's predecessors, with none left out.
  Phi,
  /// A weak update: what a region holds after a store that may have missed it. Its edges come from the store
  /// and from the region's previous definition.
  Merge,
  FormalIn,
  FormalOut,
  ActualIn,
  /// Also what a joined thread leaves behind.
  ActualOut,
  /// Joins many writes to many reads. It is at no node.
  Hub,
  /// Stands for every value that nothing wrote.
  Undefined,
};

struct Vertex {
  VertexKind kind = VertexKind::Node;
  ir::NodeId node;
  Slot slot;
};

enum class EdgeKind : std::uint8_t {
  Control,
  Data,
  /// Data that decides which memory is accessed, which function is called, or whether a division traps.
  Address,
  /// From a node that may stall to what can run after it: for `Stall::Waits`, and for `Stall::Diverges`.
  Waiting,
  Termination,
  /// From a call or its arguments into the callee, and from the callee's results back.
  Call,
  Return,
  /// The rest lead to another thread, or to any calling context.
  Spawn,
  Join,
  Interference,
  /// Through a region that is not tracked: see `untracked_edges.h`.
  Memory,
  /// Synchronisation that carries no value, but limits the interleavings of its target: see `order_edges.h`.
  /// The second matters only to liveness, and the third only under a weak memory model.
  Order,
  Interruption,
  WeakOrder,
};

constexpr bool isOrder(EdgeKind kind) {
  return kind == EdgeKind::Order || kind == EdgeKind::Interruption || kind == EdgeKind::WeakOrder;
}

/// Whether both ends of an edge are in one call of one function.
constexpr bool isIntraprocedural(EdgeKind kind) {
  return kind == EdgeKind::Control || kind == EdgeKind::Data || kind == EdgeKind::Address ||
         kind == EdgeKind::Waiting || kind == EdgeKind::Termination;
}

/// Whether an edge leads to another thread or to any calling context, so that a path forgets its call string.
constexpr bool leavesContext(EdgeKind kind) {
  return !isIntraprocedural(kind) && kind != EdgeKind::Call && kind != EdgeKind::Return;
}

/// Whether an edge says that its target runs, not what it computes.
constexpr bool decidesRunning(EdgeKind kind) {
  return kind == EdgeKind::Control || kind == EdgeKind::Waiting || kind == EdgeKind::Termination ||
         isOrder(kind);
}

/// What the source of an edge gives to its target, for questions that follow only values or only data.
enum class Role : std::uint8_t { Value, Address, Execution };

/// The role of most edges of a kind.
constexpr Role usualRole(EdgeKind kind) {
  if (decidesRunning(kind)) return Role::Execution;
  return kind == EdgeKind::Address ? Role::Address : Role::Value;
}

struct Edge {
  /// The other end.
  VertexId vertex;
  Slot slot;
  EdgeKind kind = EdgeKind::Data;
  Role role = usualRole(kind);
};

/// An edge with both its ends, while the graph is being built.
struct Link {
  VertexId target;
  Edge edge;
};

/// Ranges of vertices, each in the order of its slots.
struct Ports {
  IdRange<VertexId> ins;
  IdRange<VertexId> outs;
};

class Graph {
 public:
  Graph() = default;
  explicit Graph(const tcfg::ThreadedCfg& cfg, const TrackingLimits& limits = {});

  const tcfg::ThreadedCfg& cfg() const { return *cfg_; }
  const ir::Program& program() const { return cfg_->program; }
  const Concurrency& concurrency() const { return *concurrency_; }
  const Progress& progress() const { return *progress_; }
  const Forwarding& forwarding() const { return *forwarding_; }

  std::size_t size() const { return vertices_.size(); }
  std::size_t edgeCount() const { return incoming_.edges.size(); }
  IdRange<VertexId> ids() const { return vertices_.ids(); }
  const Vertex& operator[](VertexId id) const { return vertices_[id]; }
  /// The first vertices are the nodes.
  static VertexId of(ir::NodeId node) { return VertexId(node.index()); }
  /// None for a hub.
  ir::FunctionId functionOf(VertexId id) const {
    return vertices_[id].node ? program().nodes[vertices_[id].node].function : ir::FunctionId();
  }
  /// The statement that a node or an argument is part of; none for other vertices.
  source::StatementId statementOf(VertexId id) const;

  std::span<const Edge> incoming(VertexId id) const { return incoming_[id]; }
  std::span<const Edge> outgoing(VertexId id) const;

  const Ports& portsOf(ir::FunctionId function) const { return functions_[function].ports; }
  /// Of a `Call`, `Spawn` or `Join` node.
  const Ports& portsOf(ir::NodeId node) const { return calls_.at(node); }
  VertexId find(const IdRange<VertexId>& ports, Slot slot) const;
  /// The vertices of a function beyond its nodes, in the order of the nodes that they are at.
  const IdRange<VertexId>& extrasOf(ir::FunctionId function) const { return functions_[function].extras; }
  bool isTracked(memory::RegionId region) const { return tracked_.contains(region.index()); }
  /// The untracked regions, other than constants, whose writes a node sees without kills or calling contexts.
  BitSet coarseReadsOf(ir::NodeId node) const;

 private:
  friend class Assembler;

  struct Adjacency {
    std::vector<std::uint32_t> offsets;
    std::vector<Edge> edges;

    std::span<const Edge> operator[](VertexId id) const {
      return {edges.data() + offsets[id.index()], offsets[id.index() + 1] - offsets[id.index()]};
    }
  };
  struct FunctionVertices {
    Ports ports;
    IdRange<VertexId> extras;
  };

  const tcfg::ThreadedCfg* cfg_ = nullptr;
  std::optional<Concurrency> concurrency_;
  memory::ModRef modRef_;
  Table<ir::FunctionId, Digraph> control_;
  std::optional<Progress> progress_;
  BitSet tracked_;
  /// Neither tracked nor constant.
  BitSet coarse_;
  std::optional<Forwarding> forwarding_;
  Table<VertexId, Vertex> vertices_;
  Table<ir::FunctionId, FunctionVertices> functions_;
  std::unordered_map<ir::NodeId, Ports> calls_;
  Adjacency incoming_;
  mutable Adjacency outgoing_;
  mutable std::once_flag reversed_;
};

}  // namespace weft::tpdg
