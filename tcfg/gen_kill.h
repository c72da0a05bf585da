#pragma once

#include <map>
#include <unordered_map>

#include "memory/call_graph.h"
#include "support/bit_set.h"
#include "support/interner.h"
#include "tcfg/flow.h"

namespace weft::tcfg {

/// A dataflow transfer function: `after = (before - kill) | gen`.
struct Transfer {
  BitSet gen;
  BitSet kill;

  BitSet apply(const BitSet& before) const;
  bool operator==(const Transfer&) const = default;
  struct Hash {
    std::size_t operator()(const Transfer& transfer) const {
      return (transfer.gen.hash() * 3) + transfer.kill.hash();
    }
  };
};

/// A forward gen/kill "may" analysis, interprocedural by function summaries (the functional approach). It
/// finds which threads may be running and which locks may be held. Each node gets the transfer function from
/// its function's entry to just before it. Calls are followed, and thread starts are not.
class GenKill {
 public:
  struct Events {
    std::map<ir::NodeId, Transfer> atNodes;
    std::map<FlowEdge, Transfer> onEdges;

    Transfer& operator[](ir::NodeId node) { return atNodes[node]; }
    Transfer& operator[](const FlowEdge& edge) { return onEdges[edge]; }
    bool operator==(const Events&) const = default;
  };
  using EntrySets = std::unordered_map<ir::FunctionId, BitSet>;

  GenKill() = default;
  GenKill(const ir::Program& program, const memory::CallGraph& calls, const Events& events);

  const Transfer& before(ir::NodeId node) const {
    return transfers_[before_[node] ? before_[node] : kIdentity];
  }
  /// What may hold at the entry of each function of a thread, given what holds at its start.
  EntrySets propagate(const std::vector<ir::FunctionId>& entries, const BitSet& initial) const;

 private:
  using TransferId = Id<struct TransferTag>;
  static constexpr TransferId kIdentity{0};

  TransferId then(TransferId first, const Transfer& second);
  TransferId merge(TransferId left, TransferId right);
  TransferId after(ir::NodeId node, const Events& events, const IdSet<ir::FunctionId>& affected);

  const ir::Program* program_ = nullptr;
  const memory::CallGraph* calls_ = nullptr;
  Interner<TransferId, Transfer, Transfer::Hash> transfers_;
  /// None for a node that no path reaches, or whose function has no event, itself or in a callee.
  Table<ir::NodeId, TransferId> before_;
};

}  // namespace weft::tcfg
