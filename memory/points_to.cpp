#include "memory/points_to.h"

#include <fmt/format.h>

#include <map>

#include "ir/handles.h"
#include "memory/call_matching.h"
#include "memory/pointer_graph.h"
#include "memory/type_clashes.h"
#include "memory/value_cells.h"

namespace weft::memory {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::Storage;
using ir::VariableId;

namespace {

class Analysis {
 public:
  Analysis(const ir::Program& program, bool withExpressions)
      : program_(&program),
        result_{
            .targets = TargetTable(program), .crowds = Crowds(program), .aliasing = MemberAliasing(program)},
        graph_(program, result_.targets, result_.crowds, result_.aliasing,
               {[this](ExprId value) { return values_.cellOf(value); },
                [this](NodeId site, VariableId object) { callThrough(site, object); }}),
        values_(program, graph_, withExpressions),
        matching_(program),
        addresses_(program.nodes.size()),
        arguments_(program.calls.size()),
        offered_(program.calls.size()) {
    result_.calls.callees.resize(program.calls.size());
    result_.calls.reachable = IdSet<FunctionId>(program.functions.size());
  }

  PointsTo run() {
    reach(program_->start);
    addPending();
    do {
      graph_.solve();
      while (connectCrowdCalls() || values_.widenUnknownHandles()) graph_.solve();
      publishAddresses();
    } while (resolveClashes());
    findEscaping();
    publishRest();
    return std::move(result_);
  }

 private:
  const ir::Variable& variable(VariableId id) const { return program_->variables[id]; }

  /// The front end makes `unknown(either(p, q))` of `p - q`.
  void noteDifferences(const ir::Node& node) {
    program_->forEachOperand(node, [&](ExprId operand) {
      program_->forEachSubexpression(operand, [&](const ir::Expr& it) {
        if (it.op != Op::Unknown || !it.type.isInteger() || !it.operands[0]) return;
        const ir::Expr& both = program_->expressions[it.operands[0]];
        if (both.op == Op::Either && both.type.kind == ir::Type::Pointer)
          differences_.push_back(
              {node.statement, values_.cellOf(both.operands[0]), values_.cellOf(both.operands[1])});
      });
    });
  }

  bool areApart(CellId one, CellId other) const {
    std::array<BitSet, 2> objects;
    for (const CellId cell : {one, other}) {
      if (!cell || graph_[cell].empty()) return false;
      graph_[cell].forEach([&](std::uint32_t target) {
        objects.at(cell == one ? 0 : 1).insert(result_.targets[TargetId(target)].object.index());
      });
    }
    return one != other && !objects[0].intersects(objects[1]) && result_.crowds.members().empty();
  }

  void callThrough(NodeId site, VariableId object) {
    if (variable(object).storage == Storage::Code) connect(site, variable(object).function);
    if (variable(object).foreign) connectForeign(site);
    if (object == program_->crowds[0]) {
      if (program_->calls[program_->nodes[site].call].outer) {
        connect(site, result_.crowds.dispatcher());
      } else {
        crowdCalls_.try_emplace(site);
      }
    }
    addPending();
  }

  /// Lets the calls through a crowd reach its new members. Returns whether there are any.
  bool connectCrowdCalls() {
    const std::vector<VariableId>& members = result_.crowds.members();
    bool any = false;
    for (auto& [site, seen] : crowdCalls_) {
      for (; seen < members.size(); ++seen) {
        if (variable(members[seen]).storage != Storage::Code) continue;
        connect(site, variable(members[seen]).function);
        any = true;
      }
    }
    addPending();
    return any;
  }

  void connect(NodeId site, FunctionId callee) {
    const ir::Node& node = program_->nodes[site];
    const ir::Call& call = program_->calls[node.call];
    callee = program_->cloneFor(call, callee);
    const ir::Function& function = program_->functions[callee];
    if (!function.entry || !offered_[node.call].insert(callee.index())) return;
    const CallMatching::Match match = matching_.match(call, function);
    if (match == CallMatching::Unlikely && node.statement) mismatched_.try_emplace(node.statement, callee);
    if (match != CallMatching::Yes) return;
    result_.calls.callees[node.call].push_back(callee);
    reach(callee);
    const std::size_t needed = function.parameters.size() - (function.variadic ? 1 : 0);
    for (std::size_t index = 0; index < call.arguments.size() && (index < needed || function.variadic);
         ++index)
      graph_.include(arguments_[node.call][index],
                     values_.registerCell(function.parameters[std::min(index, needed)]));
    for (std::size_t index = 0; index < function.results.size(); ++index) {
      const CellId returned = values_.registerCell(function.results[index]);
      if (call.block) graph_.addPool(returned);
      if (index < call.results.size())
        graph_.include(call.block ? values_.cellOf(call.block) : returned,
                       values_.registerCell(call.results[index]));
      if (!call.handle) continue;
      graph_.include(returned, graph_.threadResult(program_->expressions[call.handle].variable()));
      published_.push_back(returned);
    }
  }

  void connectForeign(NodeId site) {
    if (const FunctionId stub = program_->calls[program_->nodes[site].call].foreign) connect(site, stub);
  }

  void reach(FunctionId function) {
    if (result_.calls.reachable.insert(function)) pending_.push_back(function);
  }

  void addPending() {
    while (!pending_.empty()) {
      const FunctionId function = pop(pending_);
      values_.enter(function);
      for (const NodeId node : program_->functions[function].liveNodes) {
        values_.moveTo(node);
        addNode(node);
      }
    }
  }

  void addNode(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (node.statement && !program_->libraryCallOf(node)) noteDifferences(node);
    const CellId address = addresses_[id] =
        node.kind == NodeKind::Join ? values_.cellOf(node.value) : values_.addressOf(node);
    // Of the calls that take a length, only a copy is taken to move pointers beyond the array that it is
    // given.
    const std::int64_t size = node.size == ir::kRunTimeSize && !node.blockCopy ? 0 : node.size;
    const AccessClass kind = result_.aliasing.classOf(node);
    switch (node.kind) {
      case NodeKind::Assign: values_.define(id, values_.cellOf(node.value)); break;
      case NodeKind::Load: {
        const ir::Type type = variable(node.result).type;
        // A model's `$state` holds only what models have put there.
        const bool pointer = type.kind == ir::Type::Pointer ||
                             (type == ir::kOpaque && !program_->isLibraryState(node.address));
        values_.define(
            id, type.kind == ir::Type::Float
                    ? CellId()
                    : graph_.derived({pointer ? Rule::LoadPointer : Rule::Load, size, {}, kind}, address));
        break;
      }
      case NodeKind::Store:
        if (const CellId value = values_.storedBy(id))
          graph_.include(value, graph_.derived({Rule::Store, size, {}, kind}, address));
        break;
      case NodeKind::Join:
        if (node.result) values_.define(id, graph_.derived({Rule::Join}, address));
        break;
      case NodeKind::Spawn:
      case NodeKind::Call: addCall(id); break;
      default: break;
    }
  }

  void addCall(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    const ir::Call& call = program_->calls[node.call];
    for (const ir::Argument& argument : call.arguments) {
      arguments_[node.call].push_back(values_.cellOf(argument.value));
      if (node.kind == NodeKind::Spawn) published_.push_back(arguments_[node.call].back());
    }
    if (const FunctionId callee = program_->functionAt(call.callee)) {
      connect(id, callee);
    } else if (!graph_.derived({Rule::Call, id.index()}, values_.cellOf(call.callee))) {
      connectForeign(id);
    }
  }

  /// Whether the program has a signal handler or a key's destructor. Each is modelled as a thread of its own,
  /// but runs on an existing one and sees its thread-locals, which therefore escape.
  bool borrowsThreads() const {
    return std::ranges::any_of(program_->nodes, [&](const ir::Node& node) {
      return node.kind == NodeKind::Spawn && node.many && program_->calls[node.call].outer &&
             !result_.calls.calleesOf(node).empty();
    });
  }

  void findEscaping() {
    result_.escaping = IdSet<VariableId>(program_->variables.size());
    std::vector<VariableId> open;
    BitSet seen;
    const auto escape = [&](VariableId object) {
      if (result_.escaping.insert(object)) open.push_back(object);
    };
    const auto escapeAll = [&](CellId cell) {
      if (!cell) return;
      const BitSet fresh = graph_[cell].minus(seen);
      seen.insertAll(fresh);
      fresh.forEach([&](std::uint32_t target) { escape(result_.targets[TargetId(target)].object); });
    };
    const bool borrows = borrowsThreads();
    for (const VariableId id : program_->variables.ids()) {
      const Storage storage = variable(id).storage;
      if (storage == Storage::Global || storage == Storage::Library || storage == Storage::Channel ||
          variable(id).captured || (borrows && storage == Storage::ThreadLocal && variable(id).symbol))
        escape(id);
    }
    for (const CellId cell : published_) escapeAll(cell);
    while (!open.empty()) {
      const VariableId object = pop(open);
      for (const CellId cell : graph_.contentsOf(object)) escapeAll(cell);
      if (const VariableId crowd = result_.crowds.crowdOf(object)) escape(crowd);
      if (!result_.crowds.isCrowd(object)) continue;
      for (const VariableId member : result_.crowds.members()) {
        if (result_.crowds.crowdOf(member) == object) escape(member);
      }
    }
  }

  void publishAddresses() {
    result_.calls.complete(*program_);
    result_.ofNode.resize(program_->nodes.size(), result_.sets.intern({}));
    result_.condensedOfNode = result_.ofNode;
    std::unordered_map<CellId, std::pair<TargetSetId, TargetSetId>> interned;
    for (const NodeId node : addresses_.ids()) {
      if (!addresses_[node]) continue;
      const auto [entry, isNew] = interned.try_emplace(graph_.find(addresses_[node]));
      if (isNew) {
        const BitSet& all = graph_[entry->first];
        BitSet targets = result_.crowds.condensed(all, result_.targets).value_or(all);
        targets = result_.targets.thinned(targets, result_.targets.crowdedIn(targets));
        entry->second = {result_.sets.intern(targets),
                         result_.sets.intern(result_.crowds.expanded(targets, result_.targets))};
      }
      std::tie(result_.condensedOfNode[node], result_.ofNode[node]) = entry->second;
    }
  }

  std::string nameOf(ir::FieldId id) const {
    const ir::Field& field = program_->types.fields[id];
    return program_->types.records[field.parent].name + "." + field.name;
  }

  /// Lets the members overlap that surely do, and returns whether there are any. Otherwise, reports the rest.
  bool resolveClashes() {
    const std::vector<TypeClash> clashes = findTypeClashes(*program_, result_);
    bool changed = false;
    for (const TypeClash& clash : clashes) {
      if (!clash.certain || result_.aliasing.mayOverlap(clash.written, clash.read)) continue;
      result_.aliasing.allowOverlap(clash.written, clash.read);
      changed = true;
    }
    if (changed) {
      graph_.relink();
      return true;
    }
    for (const TypeClash& clash : clashes) {
      result_.assumptions.push_back(
          {program_->nodes[clash.store].statement,
           fmt::format(
               "blocks from one place are used as two types, so what is written as {} is taken not to be "
               "read as {}; -fno-strict-aliasing lets it",
               nameOf(clash.written), nameOf(clash.read))});
    }
    return false;
  }

  void publishRest() {
    result_.relocated = IdSet<VariableId>(program_->variables.size());
    for (const NodeId node : program_->nodes.ids()) {
      if (!program_->nodes[node].relocates) continue;
      for (const Target& target : result_.targetsOf(node)) result_.relocated.insert(target.object);
    }
    for (const Difference& it : differences_) {
      if (areApart(it.left, it.right))
        result_.assumptions.push_back({it.statement,
                                       "these pointers lead into different objects, and their difference is "
                                       "taken not to carry another pointer from one to the other"});
    }
    for (const auto& [store, pointer] : values_.stepsBack()) {
      const auto isInArray = [&](std::uint32_t target) {
        return result_.targets[TargetId(target)].bounds != Target::None &&
               result_.targets[TargetId(target)].first > 0;
      };
      if (std::ranges::any_of(graph_[pointer].members(), isInArray))
        result_.assumptions.push_back(
            {program_->nodes[store].statement, "this cursor is taken not to step back out of its array"});
    }
    for (const auto& [statement, function] : mismatched_) {
      result_.assumptions.push_back(
          {statement, fmt::format("this call is taken not to reach functions of another type, such as {}()",
                                  program_->functions[function].name)});
    }
    const auto& evaluated = values_.evaluated();
    for (const ExprId id : evaluated.empty() ? IdRange<ExprId>() : program_->expressions.ids()) {
      const auto entry = evaluated.find(id);
      if (entry == evaluated.end()) continue;
      BitSet targets;
      for (const CellId cell : entry->second) targets.insertAll(graph_[cell]);
      result_.ofExpression[id] = result_.sets.intern(result_.crowds.expanded(targets, result_.targets));
    }
  }

  const ir::Program* program_;
  PointsTo result_;
  PointerGraph graph_;
  ValueCells values_;
  CallMatching matching_;
  Table<NodeId, CellId> addresses_;
  Table<ir::CallId, std::vector<CellId>> arguments_;
  /// Arguments and results of threads.
  std::vector<CellId> published_;
  std::vector<FunctionId> pending_;
  /// The functions that have been matched against each call.
  Table<ir::CallId, BitSet> offered_;
  /// The calls through a crowd, each with the number of members that it has been offered.
  std::map<NodeId, std::size_t> crowdCalls_;
  /// Calls, each with a function that only its type keeps it from.
  std::map<source::StatementId, FunctionId> mismatched_;
  struct Difference {
    source::StatementId statement;
    CellId left;
    CellId right;
  };
  std::vector<Difference> differences_;
};

}  // namespace

std::vector<Target> PointsTo::targetsOf(NodeId node) const {
  std::vector<Target> found;
  sets[ofNode[node]].forEach([&](std::uint32_t target) { found.push_back(targets[TargetId(target)]); });
  return found;
}

PointsTo analysePointers(const ir::Program& program, bool withExpressions) {
  return Analysis(program, withExpressions).run();
}

}  // namespace weft::memory
