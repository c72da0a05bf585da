#include "frontend/passes/wrappers.h"

#include <fmt/format.h>

#include <unordered_set>

#include "frontend/passes/passes.h"
#include "support/digraph.h"
#include "support/parallel.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

/// The largest allocators, spawners and trampolines, by core weight. A larger function is shared by its
/// callers, which costs only precision. The sizes are judgements that trade precision against growth. The
/// first leaves room for an allocation with its error handling; thread creations are far fewer, so their
/// wrappers may be larger.
constexpr std::size_t kLargestAllocator = 120;
constexpr std::size_t kLargestSpawner = 600;
constexpr std::size_t kLargestTrampoline = 200;
/// A spawner that gets no pointer starts the same kind of thread each time, so many copies would gain little.
constexpr std::size_t kMostPlainSpawns = 8;
/// Any other function is copied if it is tiny, or if it is small and all its copies together are.
constexpr std::size_t kLargestTinyHelper = 16;
constexpr std::size_t kLargestHelper = 80;
constexpr std::size_t kMostHelperGrowth = 1000;
/// A call that may reach more allocators than this is taken to be a dispatch, and no hook.
constexpr std::size_t kMostHooks = 8;

bool carries(const ir::Program& program, ir::ExprId value, const std::unordered_set<VariableId>& fresh) {
  if (!value || program.expressions[value].op == Op::Unknown || program.expressions[value].isComparison())
    return false;
  bool found = false;
  program.forEachSubexpression(value, [&](const ir::Expr& part) {
    found |= part.op == Op::Allocate || (part.op == Op::Register && fresh.contains(part.variable()));
  });
  return found;
}

bool anyIsPointer(const ir::Program& program, const std::vector<VariableId>& variables) {
  return std::ranges::any_of(
      variables, [&](VariableId id) { return program.variables[id].type.kind == ir::Type::Pointer; });
}

}  // namespace

Wrappers::Wrappers(ir::Program& program) : program_(&program), summaries_(program.functions.size()) {
  Table<NodeId, std::uint32_t> positions(program.nodes.size(), kNoNode);
  parallelFor(summaries_.size(), [&](std::size_t index) {
    Summary& summary = summaries_[FunctionId(index)];
    summary.nodes = collectNodes(program, FunctionId(index), positions);
    std::ranges::copy_if(summary.nodes, std::back_inserter(summary.calls),
                         [&](NodeId node) { return program.nodes[node].kind == NodeKind::Call; });
    std::ranges::copy_if(summary.nodes, std::back_inserter(summary.spawnSites),
                         [&](NodeId node) { return program.nodes[node].kind == NodeKind::Spawn; });
  });
  findAddressTaken();
  std::vector<Digraph::Edge> edges;
  for (const FunctionId id : summaries_.ids()) {
    for (const NodeId call : summaries_[id].calls) {
      if (!calleeOf(call)) continue;
      edges.emplace_back(id.index(), calleeOf(call).index());
      ++summaries_[calleeOf(call)].callers;
    }
  }
  const Components components = stronglyConnectedComponents(Digraph(summaries_.size(), edges));
  const auto summariseAll = [&] {
    for (std::uint32_t component = 0; component < components.count(); ++component) {
      if (!components.cyclic[component]) summarise(FunctionId(components.members[component].front()));
    }
  };
  // The first round finds the hooks, and the second the wrappers of calls through them.
  summariseAll();
  for (const FunctionId id : summaries_.ids()) {
    if (summaries_[id].allocates && summaries_[id].addressTaken) hooks_.push_back(id);
  }
  if (!hooks_.empty()) summariseAll();
  for (const FunctionId id : summaries_.ids()) {
    if (summaries_[id].spawns && summaries_[id].coreWeight > kLargestSpawner &&
        program.functions[id].name != "main")
      ++program.capsHit[fmt::format(
          "functions that start a thread, but are not copied for each call as they have over {} nodes",
          kLargestSpawner)];
  }
}

FunctionId Wrappers::calleeOf(NodeId node) const {
  const ir::Node& it = program_->nodes[node];
  return it.kind == NodeKind::Call ? program_->functionAt(program_->calls[it.call].callee) : FunctionId();
}

std::vector<FunctionId> Wrappers::hooksOf(NodeId node) const {
  if (program_->nodes[node].kind != NodeKind::Call || calleeOf(node)) return {};
  const ir::Call& call = program_->calls[program_->nodes[node].call];
  std::vector<FunctionId> found;
  std::ranges::copy_if(hooks_, std::back_inserter(found), [&](FunctionId id) {
    const ir::Function& hook = program_->functions[id];
    // The stub of a library function takes any arguments.
    if (!hook.statement) return anyIsPointer(*program_, call.results);
    return hook.parameters.size() == call.arguments.size() &&
           anyIsPointer(*program_, hook.results) == anyIsPointer(*program_, call.results) &&
           (hook.signature == call.signature || hook.signature == 0 || call.signature == 0);
  });
  if (found.size() > kMostHooks) found.clear();
  return found;
}

void Wrappers::findAddressTaken() {
  const auto take = [&](ir::ExprId value) {
    program_->forEachSubexpression(value, [&](const ir::Expr& part) {
      if (part.op != Op::Address) return;
      const ir::Variable& variable = program_->variables[part.variable()];
      if (variable.storage == ir::Storage::Code) summaries_[variable.function].addressTaken = true;
    });
  };
  for (const ir::Variable& variable : program_->variables) {
    for (const ir::InitialValue& initial : variable.initial) take(initial.value);
  }
  for (const FunctionId id : summaries_.ids()) {
    for (const NodeId at : summaries_[id].nodes) {
      const ir::Node& node = program_->nodes[at];
      if (!calleeOf(at)) {
        program_->forEachOperand(node, take);
        continue;
      }
      for (const ir::Argument& argument : program_->calls[node.call].arguments) take(argument.value);
    }
  }
}

/// Whether a new block leaves the function as its result, or through a pointer parameter.
bool Wrappers::handsOutBlock(FunctionId function) const {
  const ir::Function& it = program_->functions[function];
  std::unordered_set<VariableId> fresh;
  for (const NodeId at : summaries_[function].calls) {
    const ir::Call& call = program_->calls[program_->nodes[at].call];
    if (call.block || (calleeOf(at) ? summaries_[calleeOf(at)].allocates : !hooksOf(at).empty()))
      fresh.insert(call.results.begin(), call.results.end());
  }
  for (std::size_t before = SIZE_MAX; std::exchange(before, fresh.size()) != fresh.size();) {
    for (const NodeId at : summaries_[function].nodes) {
      const ir::Node& node = program_->nodes[at];
      if (!carries(*program_, node.value, fresh)) continue;
      if (node.kind == NodeKind::Assign) fresh.insert(node.result);
      if (node.kind != NodeKind::Store) continue;
      const ir::Expr& target = program_->expressions[node.address];
      if (target.op == Op::Register && contains(it.parameters, target.variable())) return true;
    }
  }
  return std::ranges::any_of(it.results, [&](VariableId result) { return fresh.contains(result); });
}

bool Wrappers::isWorthCopies(FunctionId function) const {
  const Summary& summary = summaries_[function];
  const ir::Function& it = program_->functions[function];
  if (it.name == "main") return false;
  if (summary.allocates) return true;
  if (summary.spawns) {
    return summary.coreWeight <= kLargestSpawner &&
           (anyIsPointer(*program_, it.parameters) || summary.callers <= kMostPlainSpawns);
  }
  if (!summary.usesPointers || it.variadic || !anyIsPointer(*program_, it.parameters)) return false;
  return summary.weight <= kLargestTinyHelper ||
         (summary.weight <= kLargestHelper && summary.weight * summary.callers <= kMostHelperGrowth);
}

void Wrappers::summarise(FunctionId function) {
  Summary& summary = summaries_[function];
  if (program_->functions[function].outlined || function == program_->start) return;
  summary.weight = summary.coreWeight = 0;
  summary.usesPointers = anyIsPointer(*program_, program_->functions[function].results);
  for (const NodeId at : summary.nodes) {
    const ir::Node& node = program_->nodes[at];
    if (node.kind == NodeKind::Nop) continue;
    ++summary.weight;
    ++summary.coreWeight;
    summary.spawns |= node.kind == NodeKind::Spawn && !node.many;
    summary.usesPointers |= (node.kind == NodeKind::Store || node.isSynchronisation()) && node.address &&
                            program_->goesThroughPointer(node.address) &&
                            !program_->isLibraryState(node.address);
    if (node.kind != NodeKind::Call) continue;
    const FunctionId callee = calleeOf(at);
    summary.usesPointers |= !callee;
    if (!callee || !summaries_[callee].wrapper) continue;
    summary.weight += summaries_[callee].weight;
    if (summaries_[callee].creates()) summary.coreWeight += summaries_[callee].coreWeight;
    summary.spawns |= summaries_[callee].spawns;
    summary.usesPointers |= summaries_[callee].usesPointers;
  }
  summary.allocates = summary.coreWeight <= kLargestAllocator && handsOutBlock(function);
  summary.wrapper = isWorthCopies(function);
  summary.trampoline = summary.coreWeight <= kLargestTrampoline && !summary.spawns &&
                       program_->functions[function].statement &&
                       anyIsPointer(*program_, program_->functions[function].parameters) &&
                       std::ranges::any_of(summary.calls, [&](NodeId call) {
                         return !calleeOf(call) && !program_->calls[program_->nodes[call].call].outer;
                       });
}

}  // namespace weft::frontend
