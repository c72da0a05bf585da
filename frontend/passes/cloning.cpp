// Clones the wrappers of allocations and thread creations for each call site (`cloneWrappers` in passes.h).
#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

#include "frontend/passes/passes.h"
#include "frontend/passes/renaming.h"
#include "support/digraph.h"
#include "support/parallel.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

/// The largest wrappers that are cloned, in nodes, counting the wrappers that they call. A larger one is
/// shared by its callers, which costs only precision: all its blocks are one object, or its threads one
/// thread. Both sizes are judgements that trade precision against growth. The first leaves room for an
/// allocation with its error handling; thread creations are far fewer, so their wrappers may be larger.
constexpr std::size_t kLargestAllocator = 120;
constexpr std::size_t kLargestSpawner = 600;
/// Cloning stops once the program has doubled and grown by this many more nodes; the remaining calls share
/// their wrappers. The value is a judgement: it lets a small program, which is cheap anyway, clone freely.
constexpr std::size_t kLeastGrowth = 5000;

/// Copies one function. What the function does not own is shared with the copy.
class Cloner {
 public:
  Cloner(ir::Program& program, FunctionId original) : program_(&program), original_(original) {}

  FunctionId run(const std::vector<NodeId>& nodes) {
    copy_ = program_->functions.add({});
    for (const NodeId node : nodes) nodes_[node] = program_->nodes.add({});
    for (const NodeId node : nodes) program_->nodes[nodes_[node]] = renamed(program_->nodes[node]);
    ir::Function function = renamed(program_->functions[original_]);
    function.original = original_;
    function.code =
        program_->variables.add({.name = function.name, .storage = ir::Storage::Code, .function = copy_});
    program_->functions[copy_] = std::move(function);
    return copy_;
  }

  // The recursion below is bounded: expressions are shallow.
  void operator()(FunctionId& id) const { id = copy_; }
  void operator()(NodeId& id) {
    if (id) id = nodes_.at(id);
  }
  void operator()(ir::CallId& id) { copyOnce(id, program_->calls, calls_); }
  void operator()(ir::ExprId& id) { copyOnce(id, program_->expressions, expressions_); }
  void operator()(VariableId& id) {
    const bool owned = id && program_->variables[id].function == original_ &&
                       program_->variables[id].storage != ir::Storage::Code;
    if (owned) copyOnce(id, program_->variables, variables_);
  }
  void operator()(source::StatementId& /*shared*/) const {}
  void operator()(source::SymbolId& /*shared*/) const {}

 private:
  template <class Record>
  Record renamed(Record record) {
    renameIn(record, *this);
    return record;
  }
  template <class Key, class Record>
  void copyOnce(Key& id, Table<Key, Record>& table, std::unordered_map<Key, Key>& copies) {
    if (!id) return;
    if (!copies.contains(id)) {
      Record record = renamed(table[id]);
      copies[id] = table.add(std::move(record));
    }
    id = copies[id];
  }

  ir::Program* program_;
  FunctionId original_;
  FunctionId copy_;
  std::unordered_map<NodeId, NodeId> nodes_;
  std::unordered_map<ir::CallId, ir::CallId> calls_;
  std::unordered_map<ir::ExprId, ir::ExprId> expressions_;
  std::unordered_map<VariableId, VariableId> variables_;
};

class WrapperCloning {
 public:
  explicit WrapperCloning(ir::Program& program) : program_(&program), summaries_(program.functions.size()) {}

  void run() {
    callThroughConstantPointers();
    Table<NodeId, std::uint32_t> positions(program_->nodes.size(), kNoNode);
    parallelFor(summaries_.size(), [&](std::size_t index) {
      Summary& summary = summaries_[FunctionId(index)];
      summary.nodes = collectNodes(*program_, FunctionId(index), positions);
      std::ranges::copy_if(summary.nodes, std::back_inserter(summary.calls),
                           [&](NodeId node) { return static_cast<bool>(calleeOf(node)); });
    });
    std::vector<Digraph::Edge> edges;
    for (const FunctionId id : program_->functions.ids()) {
      for (const NodeId call : summaries_[id].calls) edges.emplace_back(id.index(), calleeOf(call).index());
    }
    const Components components = stronglyConnectedComponents(Digraph(program_->functions.size(), edges));
    std::vector<NodeId> sites;
    for (std::uint32_t component = 0; component < components.count(); ++component) {
      for (const std::uint32_t member : components.members[component]) {
        if (!components.cyclic[component]) summarise(FunctionId(member));
      }
    }
    for (const FunctionId id : summaries_.ids()) {
      if (!summaries_[id].wrapper)
        sites.insert(sites.end(), summaries_[id].calls.begin(), summaries_[id].calls.end());
    }
    const std::size_t limit = (2 * program_->nodes.size()) + kLeastGrowth;
    // NOLINTNEXTLINE(modernize-loop-convert): copies add their own calls to the list
    for (std::size_t next = 0; next < sites.size(); ++next) {
      const NodeId site = sites[next];
      const FunctionId callee = calleeOf(site);
      if (!callee || !summaries_[callee].wrapper) continue;
      const std::size_t first = program_->nodes.size();
      if (first >= limit) {
        ++program_->capsHit["calls of wrappers that got no copy, since the program had doubled"];
        continue;
      }
      const FunctionId copy = Cloner(*program_, callee).run(summaries_[callee].nodes);
      program_->calls[program_->nodes[site].call].callee =
          ir::Builder(*program_).address(program_->functions[copy].code);
      for (const NodeId node : IdRange<NodeId>(first, program_->nodes.size())) sites.push_back(node);
    }
  }

 private:
  struct Summary {
    std::vector<NodeId> nodes;
    /// The direct calls among `nodes`.
    std::vector<NodeId> calls;
    std::size_t weight = 0;
    bool allocates = false;
    bool spawns = false;
    bool wrapper = false;
  };

  FunctionId calleeOf(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    return node.kind == NodeKind::Call ? program_->functionAt(program_->calls[node.call].callee)
                                       : FunctionId();
  }

  /// Makes a call direct if it goes through a global function pointer that is never changed. Allocators are
  /// often called that way.
  void callThroughConstantPointers() {
    IdSet<ir::ExprId> onlyRead(program_->expressions.size());
    std::unordered_map<VariableId, VariableId> loadedFrom;
    for (const ir::Node& node : program_->nodes) {
      const bool reads = node.kind == NodeKind::Load && !node.isVolatile;
      if (!(reads || node.initialises) || program_->expressions[node.address].op != Op::Address) continue;
      onlyRead.insert(node.address);
      if (reads) loadedFrom[node.result] = program_->expressions[node.address].variable();
    }
    IdSet<VariableId> changeable(program_->variables.size());
    for (const ir::ExprId id : program_->expressions.ids()) {
      const ir::Expr& expression = program_->expressions[id];
      if (expression.op == Op::Address && !onlyRead.contains(id)) changeable.insert(expression.variable());
    }
    for (ir::Call& call : program_->calls) {
      if (!call.callee || program_->expressions[call.callee].op != Op::Register) continue;
      const auto source = loadedFrom.find(program_->expressions[call.callee].variable());
      if (source == loadedFrom.end() || changeable.contains(source->second)) continue;
      const ir::Variable& pointer = program_->variables[source->second];
      if (pointer.type.kind == ir::Type::Pointer && pointer.initial.size() == 1 &&
          program_->functionAt(pointer.initial[0].value)) {
        call.callee = pointer.initial[0].value;
      }
    }
  }

  bool carries(ir::ExprId value, const std::unordered_set<VariableId>& fresh) const {
    if (!value || program_->expressions[value].op == Op::Unknown ||
        program_->expressions[value].isComparison())
      return false;
    bool found = false;
    program_->forEachSubexpression(value, [&](const ir::Expr& part) {
      found |= part.op == Op::Allocate || (part.op == Op::Register && fresh.contains(part.variable()));
    });
    return found;
  }

  /// Whether a new block leaves the function as its result, or through a pointer parameter.
  bool handsOutBlock(FunctionId id) const {
    const ir::Function& function = program_->functions[id];
    std::unordered_set<VariableId> fresh;
    for (std::size_t before = SIZE_MAX; std::exchange(before, fresh.size()) != fresh.size();) {
      for (const NodeId at : summaries_[id].nodes) {
        const ir::Node& node = program_->nodes[at];
        if (const FunctionId callee = calleeOf(at); callee && summaries_[callee].allocates) {
          fresh.insert(program_->calls[node.call].results.begin(), program_->calls[node.call].results.end());
        }
        if (!carries(node.value, fresh)) continue;
        if (node.kind == NodeKind::Assign) fresh.insert(node.result);
        if (node.kind != NodeKind::Store) continue;
        const ir::Expr& target = program_->expressions[node.address];
        if (target.op == Op::Register && contains(function.parameters, target.variable())) return true;
      }
    }
    return std::ranges::any_of(function.results, [&](VariableId result) { return fresh.contains(result); });
  }

  void summarise(FunctionId id) {
    Summary& summary = summaries_[id];
    if (program_->functions[id].outlined || id == program_->start) return;
    for (const NodeId at : summary.nodes) {
      const ir::Node& node = program_->nodes[at];
      summary.weight += node.kind == NodeKind::Nop ? 0 : 1;
      summary.spawns |= node.kind == NodeKind::Spawn && !node.many;
      if (const FunctionId callee = calleeOf(at); callee && summaries_[callee].wrapper) {
        summary.weight += summaries_[callee].weight;
        summary.spawns |= summaries_[callee].spawns;
      }
    }
    summary.allocates = summary.weight <= kLargestAllocator && handsOutBlock(id);
    const bool isMain = program_->functions[id].name == "main";
    if (summary.spawns && !isMain && summary.weight > kLargestSpawner)
      ++program_->capsHit[fmt::format(
          "functions that start a thread, but are not copied for each call as they have over {} nodes",
          kLargestSpawner)];
    summary.wrapper = !isMain && (summary.allocates || (summary.spawns && summary.weight <= kLargestSpawner));
  }

  ir::Program* program_;
  Table<FunctionId, Summary> summaries_;
};

}  // namespace

void cloneWrappers(ir::Program& program) { WrapperCloning(program).run(); }

}  // namespace weft::frontend
