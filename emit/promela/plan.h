// The first step of the Promela export: decides what the model holds, and refuses most of what it cannot.
#pragma once

#include "emit/promela/bounds.h"
#include "tpdg/graph.h"
#include "weft/error.h"
#include "weft/query.h"

namespace weft::emit::promela {

/// How the export treats a library call. The call's IR nodes only over-approximate its values, and a Promela
/// model needs exact ones.
enum class Role : std::uint8_t {
  /// Any other function. The export is refused if the model needs its result, or memory that it writes.
  Foreign,
  /// `__VERIFIER_nondet_*`: a choice among the input values of `Bounds`.
  Input,
  /// It works on threads, locks or channels, and succeeds.
  Concurrent,
  /// It initialises a synchronisation object, as `pthread_mutex_init` does.
  Initialiser,
  /// `pipe` or `socketpair`.
  Pipe,
  /// `memcpy`, `memmove`, `memset` or `bzero`.
  Copy,
  /// It reports a failed assertion, as `__assert_fail` does.
  Violation,
};

/// Which nodes and registers the model needs, and how threads map to processes.
class Plan {
 public:
  Plan(const tpdg::Graph& graph, const Bounds& options);

  const tcfg::ThreadedCfg& cfg() const { return *cfg_; }
  const ir::Program& program() const { return cfg_->program; }
  const Bounds& options() const { return options_; }
  /// Throws an `Error` that says, at the node's line, that the model cannot express `what`.
  [[noreturn]] void refuse(ir::NodeId node, const std::string& what) const;

  Role roleOf(const ir::Node& node) const;
  /// Whether the model computes this register.
  bool isNeeded(ir::VariableId variable) const { return needed_.contains(variable); }
  /// Whether a load, store or synchronisation accesses the model's memory (see storage.h). Most accesses to a
  /// library's own state do not.
  bool usesCells(ir::NodeId node) const;
  /// Whether it is the load or store of a channel's message.
  bool movesMessage(ir::NodeId node) const;
  /// The expression that the model computes for a node. None if the node is left out, or if the role of its
  /// library call determines the value.
  ir::ExprId valueOf(ir::NodeId node) const;
  /// For a branch inside a library call that the model always takes one way, that successor; otherwise none.
  ir::NodeId fixedSuccessor(ir::NodeId node) const;

  /// The instances of a thread have `processesOf(thread)` consecutive process ids, starting at this one.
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
  /// The calls that return the outcome of a lock or wait, which the model computes for itself.
  std::vector<ir::CallId> reporting_;
  IdSet<ir::VariableId> needed_;
  Table<tcfg::ThreadId, std::uint32_t> firstProcess_;
  std::uint32_t processCount_ = 0;
};

}  // namespace weft::emit::promela
