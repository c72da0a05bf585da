// What a dependence rests on: nothing, a possible alias, or an assumption. See docs/design/explanations.md.
#pragma once

#include "tcfg/symbolic_values.h"
#include "tpdg/graph.h"
#include "weft/result.h"

namespace weft::slicer {

struct Doubt {
  /// Each is graver than those before it.
  enum Kind : std::uint8_t {
    None,
    /// The path passes through the call `node`, but was not traced inside it.
    Untraced,
    /// The lock of `node` is one of several that the analysis does not tell apart.
    Lock,
    /// The call `node` may reach `callee`, and others.
    Callee,
    /// The accesses `node` and `other`, which may be none, need not be to the same memory.
    Memory,
    /// The read `node` is of an untracked region, so the write may be overwritten on the way.
    Untracked,
    /// Only unknown code can have led the call `node` to `callee`.
    AssumedCallee,
    /// `node` is an assumed effect of a function with no body and no model.
    UnknownCode,
  };

  Kind kind = None;
  ir::NodeId node;
  ir::NodeId other;
  ir::FunctionId callee;

  explicit operator bool() const { return kind != None; }
  Certainty certainty() const {
    if (kind == None) return Certainty::Certain;
    return kind == Untracked || kind == AssumedCallee || kind == UnknownCode ? Certainty::Assumption
                                                                             : Certainty::Alias;
  }
};

class Doubts {
 public:
  explicit Doubts(const tpdg::Graph& graph);

  /// Whether a node is an effect of a function with no body and no model, or gives its result.
  bool isAssumedEffect(ir::NodeId node) const;
  /// That an access touches the memory which a dependence is through.
  Doubt ofAccess(ir::NodeId node) const;
  /// That a read sees a write. `reader` may be none.
  Doubt ofFlow(ir::NodeId writer, ir::NodeId reader);
  /// That a `Call` or `Spawn` reaches one of its callees.
  Doubt ofCall(ir::NodeId site, ir::FunctionId callee);
  /// That a thread runs a function: none if some chain of calls from its start needs no assumption.
  Doubt ofThread(tcfg::ThreadId thread, ir::FunctionId function);

 private:
  struct Origins {
    std::vector<ir::FunctionId> functions;
    bool complete = true;
    bool passesUnknownCode = false;
  };

  const Origins& originsOf(ir::NodeId site);
  void addFunctions(ir::ExprId expression, Origins& origins) const;
  void addFunctionsAt(tpdg::VertexId vertex, Origins& origins) const;

  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  tcfg::Values values_;
  IdSet<ir::CallId> unknownCalls_;
  std::unordered_map<ir::NodeId, Origins> origins_;
  std::unordered_map<tcfg::ThreadId, std::unordered_map<ir::FunctionId, Doubt>> threads_;
};

}  // namespace weft::slicer
