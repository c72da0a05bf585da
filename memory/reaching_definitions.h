// Reaching definitions for the registers of one function, which make the points-to analysis follow the order
// of statements for local pointers.
#pragma once

#include <boost/dynamic_bitset.hpp>
#include <unordered_map>

#include "ir/program.h"

namespace weft::memory {

/// A cursor over a function's live nodes. It knows only the registers that are in `wanted`, which no call may
/// define.
class ReachingDefinitions {
 public:
  ReachingDefinitions(const ir::Program& program, ir::FunctionId function,
                      const IdSet<ir::VariableId>& wanted);

  /// Must be called for each live node in turn.
  void moveTo(ir::NodeId node);
  /// The nodes whose definitions may reach the start of the current one, ascending. The entry stands for the
  /// argument, or for no value.
  std::vector<ir::NodeId> of(ir::VariableId variable) const;

 private:
  using Bits = boost::dynamic_bitset<>;

  void number(const IdSet<ir::VariableId>& wanted);
  void findBlocks();
  void solve();
  void pass(ir::NodeId node, Bits& reaching) const;

  const ir::Program* program_;
  IdRange<ir::NodeId> nodes_;
  /// By bit. The definitions of one register are consecutive and ascending.
  std::vector<ir::NodeId> definitions_;
  std::unordered_map<ir::VariableId, std::pair<std::size_t, std::size_t>> ranges_;
  /// By position: what reaches a node that starts a basic block. Empty for other nodes.
  std::vector<Bits> entering_;
  Bits current_;
  /// The function is too large, and every definition is taken to reach everywhere.
  bool coarse_ = false;
};

}  // namespace weft::memory
