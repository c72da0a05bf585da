#include <map>

#include "frontend/passes/passes.h"
#include "support/digraph.h"

namespace weft::frontend {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;

namespace {

/// A call graph that needs no points-to analysis. An indirect call goes to one extra vertex, the last, which
/// calls every function whose address is taken.
Digraph coarseCallGraph(const ir::Program& program) {
  const auto pointers = static_cast<std::uint32_t>(program.functions.size());
  std::vector<Digraph::Edge> edges;
  for (const FunctionId taken : addressTakenFunctions(program).members())
    edges.emplace_back(pointers, taken.index());
  for (const ir::Node& node : program.nodes) {
    if (node.kind != NodeKind::Call) continue;
    const FunctionId callee = program.functionAt(program.calls[node.call].callee);
    edges.emplace_back(node.function.index(), callee ? callee.index() : pointers);
  }
  return {pointers + 1, edges};
}

class Unwinder {
 public:
  Unwinder(ir::Program& program, const NonLocalFlow& flow, ir::VariableId flag)
      : program_(&program), builder_(program), flag_(builder_.address(flag)) {
    for (const NodeId landing : flow.landings) landings_[program.nodes[landing].function].push_back(landing);
  }

  /// Replaces a throw by code that sets the flag and jumps to the function's handler.
  void raiseAt(NodeId node) {
    const NodeId handler = handlerOf(program_->nodes[node].function);
    const ExprId cause = program_->nodes[node].value;
    builder_.setCall(program_->nodes[node].call);
    const NodeId next = builder_.replace(node);
    raise(cause, handler);
    builder_.flowTo(next);
  }

  /// Replaces a cancellation point by a throw that depends on `requests`. The new nodes are not marked as
  /// effects of the library call, since none of its arguments decides a cancellation.
  void cancelAt(NodeId node, ir::VariableId requests) {
    const NodeId handler = handlerOf(program_->nodes[node].function);
    builder_.setCall({});
    const NodeId next = builder_.replace(node);
    const NodeId yes = builder_.label();
    builder_.branch(builder_.unknown(ir::kInt, builder_.load(ir::kInt, builder_.address(requests), 4)), yes,
                    next);
    builder_.place(yes);
    raise({}, handler);
    builder_.flowTo(next);
  }

  /// Clears the flag before a call, and goes to the handler if it is set afterwards.
  void checkAfter(NodeId node) {
    const ir::Node call = program_->nodes[node];
    const NodeId handler = handlerOf(call.function);
    builder_.setCall(program_->libraryCallOf(call));
    const NodeId next = builder_.replace(node);
    builder_.store(flag_, builder_.constant(ir::kInt, 0), 4);
    builder_.add({.kind = NodeKind::Call, .call = call.call});
    const NodeId normal = builder_.label();
    builder_.branch(builder_.truth(builder_.load(ir::kInt, flag_, 4)), handler, normal);
    builder_.place(normal);
    if (call.successors.empty()) {
      builder_.add({});
      builder_.stop();
    }
    builder_.flowTo(next);
  }

 private:
  void raise(ExprId cause, NodeId handler) {
    builder_.store(flag_, builder_.unknown(ir::kInt, cause), 4);
    builder_.jump(handler);
  }

  /// The node at which a function handles a throw: it branches to any of the function's landing pads, or to
  /// its exit.
  NodeId handlerOf(FunctionId function) {
    const auto [entry, isNew] = handlers_.try_emplace(function, program_->functions[function].exit);
    if (!isNew) return entry->second;
    for (const NodeId landing : landings_[function]) {
      const NodeId handler =
          program_->nodes.add({.function = function, .statement = program_->nodes[landing].statement});
      builder_.setCall(program_->nodes[landing].call);
      builder_.replace(handler);
      builder_.branch(builder_.unknown(ir::kInt, builder_.load(ir::kInt, flag_, 4)), landing, entry->second);
      entry->second = handler;
    }
    return entry->second;
  }

  ir::Program* program_;
  ir::Builder builder_;
  ExprId flag_;
  std::map<FunctionId, std::vector<NodeId>> landings_;
  std::map<FunctionId, NodeId> handlers_;
};

/// Without more knowledge: the main thread can be cancelled only if the program gets its handle from
/// `pthread_self`, and other threads start in functions whose address is taken.
IdSet<FunctionId> anyThreadsFunctions(const ir::Program& program, const Digraph& calls) {
  const std::uint32_t pointers = calls.size() - 1;
  const bool mainToo = std::ranges::any_of(program.functions,
                                           [](const ir::Function& it) { return it.name == "pthread_self"; });
  const std::vector<bool> reached =
      reachableFrom(calls, {pointers, mainToo ? program.start.index() : pointers});
  IdSet<FunctionId> functions(program.functions.size());
  for (const FunctionId id : program.functions.ids()) {
    if (reached[id.index()]) functions.insert(id);
  }
  return functions;
}

}  // namespace

void addUnwinding(ir::Program& program, const NonLocalFlow& flow, const UnwindingState& state,
                  const std::optional<IdSet<FunctionId>>& cancellable) {
  const Digraph calls = coarseCallGraph(program);
  const IdSet<FunctionId> exposed = cancellable ? *cancellable : anyThreadsFunctions(program, calls);
  const IdRange<NodeId> nodes = program.nodes.ids();
  Unwinder unwinder(program, flow, state.flag);
  std::vector<std::uint32_t> throwers;
  for (const NodeId node : flow.throws) {
    throwers.push_back(program.nodes[node].function.index());
    unwinder.raiseAt(node);
  }
  std::vector<std::uint32_t> cancelled;
  for (const NodeId node : flow.cancels ? flow.cancellationPoints : std::vector<NodeId>()) {
    if (!exposed.contains(program.nodes[node].function)) continue;
    cancelled.push_back(program.nodes[node].function.index());
    unwinder.cancelAt(node, state.requests);
  }
  const Digraph callers = calls.reversed();
  const std::vector<bool> throws = reachableFrom(callers, throwers);
  const std::vector<bool> ends = reachableFrom(callers, cancelled);
  for (const NodeId node : nodes) {
    if (program.nodes[node].kind != NodeKind::Call) continue;
    const FunctionId callee = program.functionAt(program.calls[program.nodes[node].call].callee);
    const std::uint32_t vertex = callee ? callee.index() : calls.size() - 1;
    if (throws[vertex] || (ends[vertex] && exposed.contains(program.nodes[node].function)))
      unwinder.checkAfter(node);
  }
}

}  // namespace weft::frontend
