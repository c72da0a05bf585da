#pragma once

#include "emit/promela/bounds.h"
#include "tpdg/graph.h"
#include "weft/error.h"
#include "weft/query.h"

namespace weft::emit::promela {

/// What a library call is to the model, beyond its nodes.
enum class Role : std::uint8_t {
  /// Its effects on the program's memory, and its result, cannot be modelled.
  Foreign,
  Input,
  /// It works on threads, locks or channels, and succeeds.
  Concurrent,
  Initialiser,
  Pipe,
  Copy,
  Violation,
};

/// Which nodes and registers the model needs, and how threads map to processes.
class Plan {
 public:
  Plan(const tpdg::Graph& graph, const Bounds& options);

  const tcfg::ThreadedCfg& cfg() const { return *cfg_; }
  const ir::Program& program() const { return cfg_->program; }
  const Bounds& options() const { return options_; }
  /// Throws `Error` at the node's line.
  [[noreturn]] void refuse(ir::NodeId node, const std::string& what) const;

  Role roleOf(const ir::Node& node) const;
  bool isNeeded(ir::VariableId variable) const { return needed_.contains(variable); }
  /// Whether a load, store or synchronisation works on cells of the model.
  bool usesCells(ir::NodeId node) const;
  /// Whether it is the load or store of a channel's message.
  bool movesMessage(ir::NodeId node) const;
  /// The part of a node's value that the model computes; none if the node is left out, or its call says what
  /// it is.
  ir::ExprId valueOf(ir::NodeId node) const;
  /// The successor that a test inside a library call is taken to go to, if there is just one.
  ir::NodeId fixedSuccessor(ir::NodeId node) const;

  /// The process ids of a thread's instances.
  std::uint32_t firstProcess(tcfg::ThreadId thread) const { return firstProcess_[thread]; }
  std::uint32_t processesOf(tcfg::ThreadId thread) const;
  std::uint32_t processCount() const { return processCount_; }

 private:
  void findRoles();
  void findNeeded();
  void check(ir::NodeId id) const;

  const tcfg::ThreadedCfg* cfg_;
  Bounds options_;
  Table<ir::CallId, Role> roles_;
  IdSet<ir::VariableId> needed_;
  Table<tcfg::ThreadId, std::uint32_t> firstProcess_;
  std::uint32_t processCount_ = 0;
};

}  // namespace weft::emit::promela
