#include "frontend/passes/constants.h"

#include <boost/container/flat_map.hpp>
#include <map>
#include <set>
#include <unordered_map>

#include "frontend/passes/constant_memory.h"
#include "frontend/passes/passes.h"
#include "ir/arithmetic.h"
#include "support/digraph.h"
#include "support/parallel.h"

namespace weft::frontend {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

/// How many registers are known at one node; the oldest is forgotten first. The value is a judgement: it
/// bounds the cost of generated code, and written code seldom has so many constants in use.
constexpr std::size_t kMostKnownRegisters = 48;

struct Number {
  std::int64_t value = 0;
  /// As in `DecidedTest`.
  VariableId trusted;
};
using Value = std::optional<Number>;
/// The registers that hold a constant.
using Registers = boost::container::flat_map<VariableId, Number>;

/// Keeps what `known` and `other` agree on. Returns whether that changes `known`.
bool meet(Registers& known, const Registers& other) {
  bool changed = false;
  for (auto entry = known.begin(); entry != known.end();) {
    const auto same = other.find(entry->first);
    if (same == other.end() || same->second.value != entry->second.value) {
      entry = known.erase(entry);
      changed = true;
      continue;
    }
    changed |= same->second.trusted < entry->second.trusted;
    entry->second.trusted = std::min(entry->second.trusted, same->second.trusted);
    ++entry;
  }
  return changed;
}

class Propagation {
 public:
  explicit Propagation(const ir::Program& program)
      : program_(&program),
        memory_(program),
        hasUnknownCode_(
            std::ranges::any_of(program.nodes, [](const ir::Node& it) { return it.ofUnknownCode; })),
        ranks_(program.nodes.size(), kNoNode),
        entering_(program.nodes.size()),
        lastUses_(program.variables.size()),
        called_(program.functions.size()),
        changed_(program.variables.size()),
        live_(program.nodes.size()) {}

  Constants run() {
    rankNodes();
    for (const FunctionId id : program_->functions.ids()) {
      if (program_->functions[id].entry && hasUnknownCallers(id)) arrive(program_->functions[id].entry, {});
    }
    do {
      while (!open_.empty()) runFrom(order_[open_.extract(open_.begin()).value()]);
    } while (releaseCalls());
    Constants result{std::move(live_), {}};
    for (const auto& [node, test] : tests_) {
      if (test) result.tests.push_back(*test);
    }
    return result;
  }

 private:
  const ir::Node& at(NodeId id) const { return program_->nodes[id]; }

  bool isNamedOutside(VariableId id) const {
    const source::SymbolId symbol = program_->variables[id].symbol;
    return hasUnknownCode_ && symbol && program_->source.symbols[symbol].external;
  }

  bool hasUnknownCallers(FunctionId id) const {
    const VariableId code = program_->functions[id].code;
    const source::SymbolId symbol = program_->variables[code].symbol;
    return !called_.contains(id) || memory_.escapes(code) || isNamedOutside(code) ||
           (symbol && program_->source.symbols[symbol].pinned);
  }

  FunctionId calleeOf(const ir::Node& node) const {
    const FunctionId id =
        node.kind == NodeKind::Call ? program_->functionAt(program_->calls[node.call].callee) : FunctionId();
    return id && program_->functions[id].entry ? id : FunctionId();
  }

  /// Numbers each function's nodes in reverse postorder, so that few are visited twice.
  void rankNodes() {
    std::vector<std::vector<NodeId>> orders(program_->functions.size());
    parallelFor(orders.size(), [&](std::size_t index) {
      orders[index] = collectNodes(*program_, FunctionId(index), ranks_);
      if (!orders[index].empty()) orders[index].resize(putLiveFirst(*program_, ranks_, orders[index]));
    });
    for (const std::vector<NodeId>& nodes : orders) order_.insert(order_.end(), nodes.begin(), nodes.end());
    for (std::uint32_t rank = 0; rank < order_.size(); ++rank) {
      const ir::Node& node = at(order_[rank]);
      ranks_[order_[rank]] = rank;
      for (const NodeId successor : node.successors) ++entering_[successor];
      if (const FunctionId callee = calleeOf(node)) called_.insert(callee);
      program_->forEachOperand(node, [&](ExprId operand) {
        program_->forEachRegister(operand, [&](VariableId used) { lastUses_[used] = rank; });
      });
    }
    for (const ir::Function& function : program_->functions) {
      for (const VariableId result : function.results) lastUses_[result] = kNoNode;
    }
  }

  // The recursion below is bounded: expressions are shallow.
  Value evaluate(ExprId id, const Registers& known) const {
    const ir::Expr& it = program_->expressions[id];
    if (!it.type.isBitVector()) return std::nullopt;
    if (it.op == Op::Constant) return Number{it.number, {}};
    if (it.op == Op::Register) {
      const auto entry = known.find(it.variable());
      return entry != known.end() ? Value(entry->second) : std::nullopt;
    }
    if (it.op != Op::Cast && !ir::isOperator(it.op)) return std::nullopt;
    const Value left = evaluate(it.operands[0], known);
    const Value right = left && it.operands[1] ? evaluate(it.operands[1], known) : left;
    if (!left || !right) return std::nullopt;
    const ir::Type operands = program_->expressions[it.operands[0]].type;
    const bool shifts = it.op == Op::ShiftLeft || it.op == Op::ShiftRight;
    if (it.operands[1] && !shifts && program_->expressions[it.operands[1]].type != operands)
      return std::nullopt;
    const auto folded =
        it.op == Op::Cast ? left->value : ir::fold(it.op, operands, left->value, right->value);
    if (!folded) return std::nullopt;
    return Number{ir::wrap(*folded, it.type), std::min(left->trusted, right->trusted)};
  }

  /// A value of another type, as in a call with no prototype, is not known.
  void define(Registers& known, VariableId target, ir::Type type, const Value& value) const {
    known.erase(target);
    if (!value || type != program_->variables[target].type) return;
    if (known.size() == kMostKnownRegisters) known.erase(known.begin());
    known.emplace(target, *value);
  }

  /// Whether a node keeps the registers that reach it: paths meet there, or it may have to be run again.
  bool startsRun(NodeId id) const {
    const ir::Node& node = at(id);
    return entering_[id] != 1 || node.kind == NodeKind::Exit || calleeOf(node) ||
           (node.kind == NodeKind::Load && memory_.globalOf(node));
  }

  void arrive(NodeId id, Registers known) {
    for (auto entry = known.begin(); entry != known.end();) {
      const bool isSpent =
          lastUses_[entry->first] < ranks_[id] && program_->variables[entry->first].name.empty();
      entry = isSpent ? known.erase(entry) : entry + 1;
    }
    const auto [entry, isNew] = before_.try_emplace(id, known);
    if (isNew || meet(entry->second, known)) open_.insert(ranks_[id]);
  }

  void runFrom(NodeId id) {
    Registers known = before_.at(id);
    for (;; id = at(id).successors[0]) {
      if (!step(id, known) || at(id).successors.empty()) return;
      if (at(id).isTest() || startsRun(at(id).successors[0])) break;
    }
    std::optional<DecidedTest> decided;
    if (at(id).isTest()) tests_[id] = decided = decide(id, known);
    for (std::size_t index = 0; index < at(id).successors.size(); ++index) {
      if (!decided || decided->taken == index) arrive(at(id).successors[index], known);
    }
  }

  /// Applies a node to the registers. Returns whether control goes on.
  bool step(NodeId id, Registers& known) {
    const ir::Node& node = at(id);
    const bool isFirst = live_.insert(id);
    switch (node.kind) {
      case NodeKind::Assign:
        define(known, node.result, program_->expressions[node.value].type, evaluate(node.value, known));
        break;
      case NodeKind::Load:
        define(known, node.result, program_->variables[node.result].type, load(id, isFirst));
        break;
      case NodeKind::Store: store(node, known); break;
      case NodeKind::Call: return call(id, isFirst, known);
      case NodeKind::Exit: runAgain(program_->functions[node.function].code); break;
      default: known.erase(node.result);
    }
    return true;
  }

  /// Lets the calls go on whose callees have not returned. A reduction for safety may drop such a call.
  bool releaseCalls() {
    for (const ir::Function& function : program_->functions) {
      if (users_.contains(function.code) && before_.try_emplace(function.exit).second)
        runAgain(function.code);
    }
    return !open_.empty();
  }

  void runAgain(VariableId used) {
    const auto entry = users_.find(used);
    if (entry == users_.end()) return;
    for (const NodeId user : entry->second) open_.insert(ranks_[user]);
  }

  Value load(NodeId id, bool isFirst) {
    const VariableId global = memory_.globalOf(at(id));
    if (!global || changed_.contains(global)) return std::nullopt;
    if (isFirst) users_[global].push_back(id);
    const auto initial = memory_.initialValue(at(id), program_->variables[at(id).result].type);
    if (!initial) return std::nullopt;
    return Number{*initial,
                  isNamedOutside(global) && !program_->variables[global].readOnly ? global : VariableId()};
  }

  /// A store changes nothing if it writes the value that the global starts with.
  void store(const ir::Node& node, const Registers& known) {
    const VariableId global = node.initialises ? VariableId() : memory_.globalOf(node);
    if (!global || changed_.contains(global)) return;
    const Value value = evaluate(node.value, known);
    if (value && !value->trusted &&
        value->value == memory_.initialValue(node, program_->expressions[node.value].type))
      return;
    changed_.insert(global);
    runAgain(global);
  }

  bool call(NodeId id, bool isFirst, Registers& known) {
    const ir::Call& call = program_->calls[at(id).call];
    const FunctionId target = calleeOf(at(id));
    if (target) enter(program_->functions[target], call, known);
    for (const VariableId result : call.results) known.erase(result);
    // A file that is not analysed may replace a weak definition.
    if (!target || program_->functions[target].weak) return true;
    const ir::Function& callee = program_->functions[target];
    if (isFirst) users_[callee.code].push_back(id);
    const auto atExit = before_.find(callee.exit);
    if (atExit == before_.end()) return false;
    for (std::size_t index = 0; index < std::min(call.results.size(), callee.results.size()); ++index) {
      if (const auto returned = atExit->second.find(callee.results[index]); returned != atExit->second.end())
        define(known, call.results[index], program_->variables[returned->first].type, returned->second);
    }
    return true;
  }

  void enter(const ir::Function& callee, const ir::Call& call, const Registers& known) {
    Registers passed;
    for (std::size_t index = 0; index < std::min(call.arguments.size(), callee.parameters.size()); ++index) {
      const ExprId argument = call.arguments[index].value;
      define(passed, callee.parameters[index], program_->expressions[argument].type,
             evaluate(argument, known));
    }
    arrive(callee.entry, std::move(passed));
  }

  /// Whether a failed assertion follows with no further test.
  bool violates(NodeId id) const {
    while (!at(id).violation && at(id).successors.size() == 1 && ranks_[at(id).successors[0]] > ranks_[id] &&
           entering_[id] == 1)
      id = at(id).successors[0];
    return at(id).violation;
  }

  /// An assertion is left as it is, since it is what the user asks about.
  std::optional<DecidedTest> decide(NodeId id, const Registers& known) const {
    const ir::Node& test = at(id);
    const Value value = test.call || !test.statement ? std::nullopt : evaluate(test.value, known);
    if (!value) return std::nullopt;
    if (test.kind == NodeKind::Branch) {
      const std::size_t taken = value->value != 0 ? 0 : 1;
      if (violates(test.successors[1 - taken])) return std::nullopt;
      return DecidedTest{id, taken, value->trusted};
    }
    for (std::size_t index = 0; index < test.successors.size(); ++index) {
      const ir::Node& arm = at(test.successors[index]);
      if (arm.kind != NodeKind::Case) break;
      const Value holds = arm.value ? evaluate(arm.value, known) : Number{1, {}};
      if (!holds) break;
      if (holds->value != 0) return DecidedTest{id, index, value->trusted};
    }
    return std::nullopt;
  }

  const ir::Program* program_;
  ConstantMemory memory_;
  bool hasUnknownCode_;
  /// The nodes that their function's entry reaches, and the position of each among them.
  std::vector<NodeId> order_;
  Table<NodeId, std::uint32_t> ranks_;
  Table<NodeId, std::uint32_t> entering_;
  /// The rank of the last node that reads a register.
  Table<VariableId, std::uint32_t> lastUses_;
  IdSet<FunctionId> called_;
  IdSet<VariableId> changed_;
  IdSet<NodeId> live_;
  std::unordered_map<NodeId, Registers> before_;
  /// The loads of each global that has not changed, and the calls of each function by its `Code` variable.
  std::unordered_map<VariableId, std::vector<NodeId>> users_;
  std::map<NodeId, std::optional<DecidedTest>> tests_;
  /// The ranks of the nodes to run from.
  std::set<std::uint32_t> open_;
};

}  // namespace

Constants propagateConstants(const ir::Program& program) { return Propagation(program).run(); }

}  // namespace weft::frontend
