#include "memory/points_to.h"

#include <fmt/format.h>

#include <map>

#include "ir/handles.h"
#include "memory/call_matching.h"
#include "memory/cursors.h"
#include "memory/pointer_graph.h"
#include "memory/reaching_definitions.h"
#include "memory/type_clashes.h"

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
        withExpressions_(withExpressions),
        result_{
            .targets = TargetTable(program), .crowds = Crowds(program), .aliasing = MemberAliasing(program)},
        graph_(program, result_.targets, result_.crowds, result_.aliasing,
               {[this](ExprId value) { return cellOf(value); },
                [this](NodeId site, VariableId object) { callThrough(site, object); }}),
        matching_(program),
        cursors_(program),
        hasPools_(std::ranges::any_of(program.variables, &ir::Variable::carved)),
        registers_(program.variables.size()),
        definitions_(program.variables.size()),
        redefined_(program.variables.size()),
        addresses_(program.nodes.size()),
        arguments_(program.calls.size()) {
    result_.calls.callees.resize(program.calls.size());
    result_.calls.reachable = IdSet<FunctionId>(program.functions.size());
  }

  PointsTo run() {
    countDefinitions();
    reach(program_->start);
    addPending();
    do {
      graph_.solve();
      while (connectCrowdCalls() || widenUnknownHandles()) graph_.solve();
      publishAddresses();
    } while (resolveClashes());
    findEscaping();
    publishRest();
    return std::move(result_);
  }

 private:
  const ir::Variable& variable(VariableId id) const { return program_->variables[id]; }

  void countDefinitions() {
    for (const ir::Node& node : program_->nodes) {
      if (node.result) ++definitions_[node.result];
    }
    for (const ir::Function& function : program_->functions) {
      for (const VariableId parameter : function.parameters) ++definitions_[parameter];
    }
    for (const VariableId id : program_->variables.ids()) {
      const ir::Type type = variable(id).type;
      const bool isWide = type == ir::kOpaque || (type.isBitVector() && type.bits >= program_->pointerBits);
      if (definitions_[id] > 1 && isWide) redefined_.insert(id);
    }
    for (const ir::Call& call : program_->calls) {
      for (const VariableId result : call.results) {
        definitions_[result] += 2;
        redefined_.erase(result);
      }
    }
    for (const ir::Function& function : program_->functions) {
      for (const VariableId parameter : function.parameters) ++definitions_[parameter];
      for (const VariableId result : function.results) {
        definitions_[result] += 2;
        redefined_.erase(result);
      }
    }
  }

  /// The cell for all values of a register; for one that is `redefined_`, just for its argument.
  CellId registerCell(VariableId id) {
    if (definitions_[id] == 0) return registers_[id];
    if (!registers_[id]) registers_[id] = graph_.addCell();
    return registers_[id];
  }

  /// A definition that no node has used yet needs no cell of its own.
  void define(NodeId node, CellId value) {
    const VariableId id = program_->nodes[node].result;
    if (redefined_.contains(id)) {
      if (const auto [entry, isNew] = definedAt_.try_emplace(node, value); !isNew)
        graph_.include(value, entry->second);
    } else if (definitions_[id] == 1 && !registers_[id]) {
      registers_[id] = value;
      definitions_[id] = 0;
    } else {
      graph_.include(value, registerCell(id));
    }
  }

  /// What a register may hold at the node that is being added.
  CellId valueOf(VariableId id) {
    if (!redefined_.contains(id)) return registerCell(id);
    std::vector<CellId> cells;
    for (const NodeId definition : reaching_->of(id)) {
      const ir::Node& node = program_->nodes[definition];
      if (node.kind != NodeKind::Entry) {
        const auto [entry, isNew] = definedAt_.try_emplace(definition);
        cells.push_back(isNew ? entry->second = graph_.addCell() : entry->second);
      } else if (contains(program_->functions[node.function].parameters, id)) {
        cells.push_back(registerCell(id));
      }
    }
    return graph_.unionOf(std::move(cells));
  }

  /// Whether an operator may leave whole bytes of its operands as they were, or let them be restored.
  bool movesBytes(const ir::Expr& it) const {
    const auto number = program_->constantOf(it.operands[1]);
    if (it.op == Op::And) return number && std::popcount(static_cast<std::uint64_t>(*number)) >= 8;
    if (it.op == Op::ShiftLeft || it.op == Op::ShiftRight) return number.value_or(0) % 8 == 0;
    return it.op == Op::Or || it.op == Op::Xor;
  }

  // The recursion below is bounded: expressions are shallow.

  /// The cell for the pointers that an expression may hold; none if it holds none. With `accessed`, the value
  /// is dereferenced at once, so a constant offset cannot feed a cycle and can stay exact.
  CellId cellOf(ExprId id, bool accessed = false) {
    return id ? noted(id, evaluate(id, accessed)) : CellId();
  }

  CellId noted(ExprId id, CellId cell) {
    if (cell && withExpressions_) evaluated_[id].push_back(cell);
    return cell;
  }

  CellId selecting(ir::FieldId field, CellId pointer) {
    return field ? graph_.derived({Rule::Select, 0, field}, pointer) : pointer;
  }

  CellId leaving(bool backwards, CellId pointer) {
    return backwards && hasPools_ ? graph_.derived({Rule::Leave, releasing_ ? 1 : 0}, pointer) : pointer;
  }

  /// With `forwards`, the pointer is known not to move back.
  Rule decayOf(const ir::Expr& decay, std::int64_t arraySize, bool forwards) const {
    if (const auto header = program_->constantOf(decay.operands[1])) return {Rule::Pass, *header};
    return {arraySize == 0 && forwards ? Rule::Loosen : Rule::Decay, arraySize, decay.field};
  }

  CellId evaluate(ExprId id, bool accessed) {
    const ir::Expr& it = program_->expressions[id];
    switch (it.op) {
      case Op::Offset:
        return graph_.derived({Rule::Move, it.number, it.field},
                              leaving(it.number < 0, cellOf(it.operands[0], accessed)));
      case Op::Decay:
        return graph_.derived(decayOf(it, it.number, static_cast<bool>(it.field)),
                              cellOf(it.operands[0], accessed));
      case Op::Index: return indexed(id, accessed);
      default: return selecting(it.field, computed(it, accessed));
    }
  }

  CellId computed(const ir::Expr& it, bool accessed) {
    const auto operand = [&](std::size_t index) { return cellOf(it.operands.at(index), accessed); };
    switch (it.op) {
      case Op::Register: return valueOf(it.variable());
      case Op::Address:
      case Op::Allocate: return graph_.addressOf(it.variable());
      case Op::Either: return graph_.unionOf({operand(0), operand(1)});
      case Op::Within:
        return graph_.derived(
            it.number == ir::kOnlyLibraryObjects ? Rule{Rule::KeepOwned} : Rule{Rule::Index, 1}, operand(0));
      case Op::Reachable: return graph_.reachableFrom(operand(0));
      case Op::Descriptor: return slotOf(it, operand(0));
      case Op::Cast: return it.type.kind == ir::Type::Float ? CellId() : operand(0);
      case Op::Constant:
      case Op::Unknown: return {};
      default:
        if (it.isComparison() || it.type.kind == ir::Type::Float) return {};
        // An integer that is narrower than a pointer holds a piece of one, which only bit operations keep.
        if (it.type != ir::kOpaque && it.type.bits < program_->pointerBits) {
          if (!movesBytes(it)) return {};
          return graph_.unionOf({operand(0), it.op == Op::Or || it.op == Op::Xor ? operand(1) : CellId()});
        }
        return graph_.derived({Rule::Widen}, graph_.unionOf({operand(0), operand(1)}));
    }
  }

  /// The front end makes `unknown(either(p, q))` of `p - q`.
  void noteDifferences(const ir::Node& node) {
    program_->forEachOperand(node, [&](ExprId operand) {
      program_->forEachSubexpression(operand, [&](const ir::Expr& it) {
        if (it.op != Op::Unknown || !it.type.isInteger() || !it.operands[0]) return;
        const ir::Expr& both = program_->expressions[it.operands[0]];
        if (both.op == Op::Either && both.type.kind == ir::Type::Pointer)
          differences_.push_back({node.statement, cellOf(both.operands[0]), cellOf(both.operands[1])});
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

  CellId slotOf(const ir::Expr& descriptor, CellId handle) {
    const ExprId table = descriptor.operands[1];
    handles_.push_back(graph_.addCell());
    graph_.include(handle, handles_.back());
    return graph_.derived({.kind = Rule::Descriptor,
                           .number = descriptor.number,
                           .table = table ? program_->expressions[table].variable() : program_->files},
                          handles_.back());
  }

  /// A handle of unknown origin may be any. Returns whether there is one.
  bool widenUnknownHandles() {
    std::erase_if(handles_, [&](CellId handle) { return !graph_[handle].empty(); });
    for (const CellId handle : handles_) graph_.include(graph_.addressOf(program_->files), handle);
    return !std::exchange(handles_, {}).empty();
  }

  bool isNegated(ExprId count) const {
    while (program_->expressions[count].op == Op::Cast) count = program_->expressions[count].operands[0];
    return program_->expressions[count].op == Op::Negate;
  }

  bool isUnsigned(ExprId count) const {
    const ir::Expr& it = program_->expressions[count];
    const ir::Type from = it.op == Op::Cast ? program_->expressions[it.operands[0]].type : it.type;
    return it.type.kind == ir::Type::Unsigned ||
           (from.kind == ir::Type::Unsigned && from.bits < it.type.bits);
  }

  CellId indexed(ExprId id, bool accessed) {
    const ir::Expr& it = program_->expressions[id];
    const auto count = program_->constantOf(it.operands[1]);
    const std::int64_t scale = std::abs(it.number);
    std::int64_t bytes = 0;
    const bool known = count && !__builtin_mul_overflow(*count, it.number, &bytes);
    // Null plus an integer is how some code makes a pointer of one.
    if (!known && program_->constantOf(it.operands[0]))
      return selecting(it.field, cellOf(it.operands[1], accessed));
    if (known && bytes == 0) return selecting(it.field, cellOf(it.operands[0], accessed));
    const bool backwards = known ? bytes < 0 : it.number < 0 || isNegated(it.operands[1]);
    // `s.first[i]` stays in its array, though a pointer that is made of `s.first` may walk all of `s`.
    const ir::Expr& base = program_->expressions[it.operands[0]];
    const bool forwards = !backwards && (known || base.field || isUnsigned(it.operands[1]));
    CellId pointer = base.op == Op::Decay ? graph_.derived(decayOf(base, std::abs(base.number), forwards),
                                                           cellOf(base.operands[0], accessed))
                                          : cellOf(it.operands[0], accessed);
    pointer = leaving(backwards, pointer);
    // A step back over a member is `container_of`.
    if (known && (accessed || !program_->goesThroughPointer(id) || (scale == 1 && bytes < -1)))
      return graph_.derived({Rule::Step, bytes, it.field}, pointer);
    if (!backwards) return graph_.derived({Rule::Index, scale, it.field}, pointer);
    // A step back may leave the array, as from a payload to its header. In `*(end - n)` it is taken not to.
    return accessed ? graph_.derived({Rule::Retreat, scale, it.field}, pointer)
                    : graph_.derived({Rule::Index, scale, it.field}, graph_.derived({Rule::Decay}, pointer));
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

  /// The clone of a function that was made for this call, or else the function itself.
  FunctionId cloneFor(const ir::Call& call, FunctionId callee) const {
    const auto clone = std::ranges::find(call.clones, callee,
                                         [&](FunctionId id) { return program_->functions[id].original; });
    return clone != call.clones.end() ? *clone : callee;
  }

  void connect(NodeId site, FunctionId callee) {
    const ir::Node& node = program_->nodes[site];
    const ir::Call& call = program_->calls[node.call];
    callee = cloneFor(call, callee);
    const ir::Function& function = program_->functions[callee];
    if (!function.entry || !offered_.insert(pairKey(node.call, callee)).second) return;
    const CallMatching::Match match = matching_.match(call, function);
    if (match == CallMatching::Unlikely && node.statement) mismatched_.try_emplace(node.statement, callee);
    if (match != CallMatching::Yes) return;
    result_.calls.callees[node.call].push_back(callee);
    reach(callee);
    const std::size_t needed = function.parameters.size() - (function.variadic ? 1 : 0);
    for (std::size_t index = 0; index < call.arguments.size() && (index < needed || function.variadic);
         ++index)
      graph_.include(arguments_[node.call][index],
                     registerCell(function.parameters[std::min(index, needed)]));
    for (std::size_t index = 0; index < function.results.size(); ++index) {
      const CellId returned = registerCell(function.results[index]);
      if (call.block) graph_.addPool(returned);
      if (index < call.results.size())
        graph_.include(call.block ? cellOf(call.block) : returned, registerCell(call.results[index]));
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
      releasing_ = program_->functions[function].releases;
      reaching_.emplace(*program_, function, redefined_);
      for (const NodeId node : program_->functions[function].liveNodes) {
        reaching_->moveTo(node);
        addNode(node);
      }
    }
  }

  /// An access at a constant offset in a member, as `memcpy` of a struct makes, stays in that member.
  CellId addressOf(const ir::Node& node) {
    const ir::Expr* it = node.address ? &program_->expressions[node.address] : nullptr;
    if (it == nullptr || it->op != Op::Offset || it->field || it->number < 0 || node.size <= 0)
      return cellOf(node.address, true);
    return noted(node.address,
                 graph_.derived({.kind = Rule::Move, .number = it->number, .reach = it->number + node.size},
                                cellOf(it->operands[0], true)));
  }

  CellId storedBy(NodeId id) {
    const ExprId value = program_->nodes[id].value;
    if (!cursors_.stepsBack(id)) return cellOf(value);
    const CellId pointer = cellOf(program_->expressions[value].operands[0]);
    if (pointer) stepsBack_.emplace_back(id, pointer);
    return noted(value, graph_.derived({Rule::Index, 1}, pointer));
  }

  void addNode(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (node.statement && !program_->libraryCallOf(node)) noteDifferences(node);
    const CellId address = addresses_[id] =
        node.kind == NodeKind::Join ? cellOf(node.value) : addressOf(node);
    // Of the calls that take a length, only a copy is taken to move pointers beyond the array that it is
    // given.
    const std::int64_t size = node.size == ir::kRunTimeSize && !node.blockCopy ? 0 : node.size;
    const AccessClass kind = result_.aliasing.classOf(node);
    switch (node.kind) {
      case NodeKind::Assign: define(id, cellOf(node.value)); break;
      case NodeKind::Load: {
        const ir::Type type = variable(node.result).type;
        // A model's `$state` holds only what models have put there.
        const bool pointer = type.kind == ir::Type::Pointer ||
                             (type == ir::kOpaque && !program_->isLibraryState(node.address));
        define(id, type.kind == ir::Type::Float
                       ? CellId()
                       : graph_.derived({pointer ? Rule::LoadPointer : Rule::Load, size, {}, kind}, address));
        break;
      }
      case NodeKind::Store:
        if (const CellId value = storedBy(id))
          graph_.include(value, graph_.derived({Rule::Store, size, {}, kind}, address));
        break;
      case NodeKind::Join:
        if (node.result) define(id, graph_.derived({Rule::Join}, address));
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
      arguments_[node.call].push_back(cellOf(argument.value));
      if (node.kind == NodeKind::Spawn) published_.push_back(arguments_[node.call].back());
    }
    if (const FunctionId callee = program_->functionAt(call.callee)) {
      connect(id, callee);
    } else if (!graph_.derived({Rule::Call, id.index()}, cellOf(call.callee))) {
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
    for (const auto& [store, pointer] : stepsBack_) {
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
    for (const ExprId id : withExpressions_ ? program_->expressions.ids() : IdRange<ExprId>()) {
      const auto entry = evaluated_.find(id);
      if (entry == evaluated_.end()) continue;
      BitSet targets;
      for (const CellId cell : entry->second) targets.insertAll(graph_[cell]);
      result_.ofExpression[id] = result_.sets.intern(result_.crowds.expanded(targets, result_.targets));
    }
  }

  const ir::Program* program_;
  bool withExpressions_;
  std::unordered_map<ExprId, std::vector<CellId>> evaluated_;
  PointsTo result_;
  PointerGraph graph_;
  CallMatching matching_;
  Cursors cursors_;
  /// The stores that take a cursor back by a byte, each with the pointer.
  std::vector<std::pair<NodeId, CellId>> stepsBack_;
  bool hasPools_;
  /// The function whose nodes are being added takes blocks back into a pool.
  bool releasing_ = false;
  Table<VariableId, CellId> registers_;
  Table<VariableId, std::uint32_t> definitions_;
  /// The registers whose definitions are told apart, the cells of those, and which reach the node being
  /// added.
  IdSet<VariableId> redefined_;
  std::unordered_map<NodeId, CellId> definedAt_;
  std::optional<ReachingDefinitions> reaching_;
  Table<NodeId, CellId> addresses_;
  Table<ir::CallId, std::vector<CellId>> arguments_;
  /// Arguments and results of threads.
  std::vector<CellId> published_;
  std::vector<CellId> handles_;
  std::vector<FunctionId> pending_;
  /// By call and function.
  std::unordered_set<std::uint64_t> offered_;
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
