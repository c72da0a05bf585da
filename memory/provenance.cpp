#include "memory/provenance.h"

#include <map>

namespace weft::memory {

using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

/// A breadth-first search over the steps that carry a pointer into the objects.
class ProvenanceSearch {
 public:
  ProvenanceSearch(const ir::Program& program, const PointsTo& pointsTo, const BitSet& objects)
      : program_(&program),
        pointsTo_(&pointsTo),
        objects_(&objects),
        definitions_(program.variables.size()),
        seenRegisters_(program.variables.size()) {
    for (const TargetId id : pointsTo.targets.ids()) {
      if (objects.contains(pointsTo.targets[id].object.index())) wanted_.insert(id.index());
    }
    for (const ir::FunctionId function : pointsTo.calls.reachable.members()) {
      for (const NodeId node : program.functions[function].liveNodes) index(node);
    }
  }

  std::vector<ProvenanceStep> run(const std::vector<PointerUse>& uses) {
    for (const PointerUse& use : uses) {
      if (carries(use.expression)) states_.push_back({{ProvenanceStep::Use, use.node}, use.expression});
    }
    for (current_ = 0; current_ < states_.size(); ++current_) {
      if (!expand(State(states_[current_]))) continue;
      std::vector<ProvenanceStep> chain;
      if (states_[current_].step.node) chain.push_back({ProvenanceStep::Origin, states_[current_].step.node});
      for (std::size_t at = current_; at != kNone; at = states_[at].next) chain.push_back(states_[at].step);
      return chain;
    }
    return {};
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  /// A step, and what it takes the pointer from: an expression, a register, or else the memory that it loads.
  struct State {
    ProvenanceStep step;
    ExprId expression;
    VariableId source;
    /// The state that the pointer goes on to.
    std::size_t next = kNone;
  };

  const BitSet* targetsOf(ExprId expression) const {
    const auto entry = pointsTo_->ofExpression.find(expression);
    return entry == pointsTo_->ofExpression.end() ? nullptr : &pointsTo_->sets[entry->second];
  }

  bool carries(ExprId expression) const {
    return targetsOf(expression) != nullptr && targetsOf(expression)->intersects(wanted_);
  }

  void index(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (node.kind == NodeKind::Store && carries(node.value)) stores_.push_back(id);
    if (node.kind == NodeKind::Load) definitions_[node.result].push_back({{ProvenanceStep::Load, id}});
    if (node.kind == NodeKind::Assign && carries(node.value))
      definitions_[node.result].push_back({{ProvenanceStep::Assignment, id, node.result}, node.value});
    if (node.kind == NodeKind::Join && node.result) joins_.push_back(id);
    for (const ir::FunctionId callee : pointsTo_->calls.calleesOf(node)) {
      const ir::Call& call = program_->calls[node.call];
      const ir::Function& function = program_->functions[callee];
      for (std::size_t at = 0;
           at < call.arguments.size() && (at < function.parameters.size() || function.variadic); ++at) {
        const VariableId parameter = function.parameters[std::min(at, function.parameters.size() - 1)];
        if (carries(call.arguments[at].value))
          definitions_[parameter].push_back(
              {{ProvenanceStep::Argument, id, parameter}, call.arguments[at].value});
      }
      for (std::size_t at = 0; at < function.results.size(); ++at) {
        if (at < call.results.size())
          definitions_[call.results[at]].push_back(
              {{ProvenanceStep::Result, id}, call.block, function.results[at]});
        if (call.handle)
          threadResults_.emplace_back(program_->expressions[call.handle].variable(), function.results[at]);
      }
    }
  }

  void push(State state) {
    state.next = current_;
    states_.push_back(state);
  }

  /// Each of these three returns whether the pointer starts at the current state.
  bool expand(const State& state) {
    if (state.expression) return expand(state.expression);
    if (state.source) {
      expandRegister(state.source);
      return false;
    }
    return expandMemory(pointsTo_->sets[pointsTo_->ofNode[state.step.node]],
                        program_->nodes[state.step.node].size,
                        pointsTo_->aliasing.classOf(program_->nodes[state.step.node]));
  }

  // The recursion below is bounded: expressions are shallow.
  bool expand(ExprId id) {
    const ir::Expr& it = program_->expressions[id];
    if (it.op == Op::Address || it.op == Op::Allocate)
      return carries(id) || objects_->contains(it.variable().index());
    if (it.op == Op::Register) expandRegister(it.variable());
    if (it.op == Op::Descriptor && objects_->contains(program_->files.index())) return true;
    for (const ExprId operand : it.operands) {
      // The analysis passes over the decay of an array that is indexed at once.
      if (operand && (carries(operand) || program_->expressions[operand].op == Op::Decay) && expand(operand))
        return true;
    }
    return it.op == Op::Reachable && carries(id) && expandMemory(*targetsOf(id), 0, kAnyScalar);
  }

  bool expandMemory(const BitSet& addresses, std::int64_t size, AccessClass kind) {
    const MemberAliasing& aliasing = pointsTo_->aliasing;
    std::multimap<VariableId, Place> read;
    addresses.forEach([&](std::uint32_t index) {
      const Target& target = pointsTo_->targets[TargetId(index)];
      read.emplace(target.object, aliasing.placeOf(target, size, kind));
    });
    const auto isRead = [&](const Place& written) {
      const auto [first, last] = read.equal_range(written.span.object);
      return std::any_of(first, last,
                         [&](const auto& entry) { return aliasing.mayOverlap(entry.second, written); });
    };
    std::erase_if(stores_, [&](NodeId store) {
      const ir::Node& node = program_->nodes[store];
      if (std::ranges::none_of(pointsTo_->targetsOf(store),
                               [&](const Target& target) { return isRead(aliasing.placeOf(target, node)); }))
        return false;
      push({{ProvenanceStep::Store, store}, node.value});
      return true;
    });
    for (const auto& [object, place] : read) {
      const ir::Variable& variable = program_->variables[object];
      if (variable.selfPointing && objects_->contains(object.index())) return true;
      for (const ir::InitialValue& initial : variable.initial) {
        if (carries(initial.value) && aliasing.mayOverlap(place, aliasing.placeOf(object, initial)) &&
            seenInitials_.insert(initial.value.index()))
          push({{ProvenanceStep::Initialiser, {}, object}, initial.value});
      }
    }
    return false;
  }

  void expandRegister(VariableId variable) {
    if (!seenRegisters_.insert(variable)) return;
    for (const State& definition : definitions_[variable]) push(definition);
    for (const NodeId join : joins_) {
      if (program_->nodes[join].result != variable) continue;
      for (const Target& handle : pointsTo_->targetsOf(join)) {
        for (const auto& [thread, result] : threadResults_) {
          if (thread == handle.object) push({{ProvenanceStep::Result, join}, {}, result});
        }
      }
    }
  }

  const ir::Program* program_;
  const PointsTo* pointsTo_;
  const BitSet* objects_;
  /// The targets in `objects_`.
  BitSet wanted_;
  Table<VariableId, std::vector<State>> definitions_;
  /// The stores of such a pointer that the search has not met yet.
  std::vector<NodeId> stores_;
  std::vector<NodeId> joins_;
  /// What a thread's handle points to, and the register that holds its function's result.
  std::vector<std::pair<VariableId, VariableId>> threadResults_;
  IdSet<VariableId> seenRegisters_;
  BitSet seenInitials_;
  std::vector<State> states_;
  std::size_t current_ = 0;
};

}  // namespace

std::vector<ProvenanceStep> explainPointer(const ir::Program& program, const PointsTo& pointsTo,
                                           const std::vector<PointerUse>& uses, const BitSet& objects) {
  return ProvenanceSearch(program, pointsTo, objects).run(uses);
}

}  // namespace weft::memory
