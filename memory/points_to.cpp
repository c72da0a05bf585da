#include "memory/points_to.h"

#include <map>

#include "memory/inclusion_solver.h"

namespace weft::memory {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::Storage;
using ir::VariableId;

namespace {

/// Limits on the distinct targets in one object. Past them, a new pointer into it points anywhere in it. That
/// also ends positive-weight cycles such as `p = &((struct s *)p)->member`. The numbers are judgements. An
/// object of unknown size (a block) has nothing else to bound its offsets, so it gets about enough for one
/// large struct. A variable's size bounds them already, so it gets enough for nested structs and tables.
constexpr std::uint32_t kMostTargetsInBlock = 96;
constexpr std::uint32_t kMostTargetsInVariable = 1024;

/// A set with more targets than this in one object is taken to point anywhere in that object, but only if the
/// set has at least `kLeastCrowdedSet` members. Both are judgements: a pointer to that many members of one
/// object seldom tells them apart, and small sets are cheap enough to keep exact.
constexpr std::uint32_t kMostTargetsInSet = 6;
constexpr std::size_t kLeastCrowdedSet = 24;
constexpr std::uint32_t kNothing = kNoNode - 1;

/// A complex constraint: it is applied to each target that arrives in a watched cell. `cell` receives the
/// result, or for a `Store` holds the stored value.
struct Rule {
  enum Kind : std::uint8_t {
    Move,
    Step,
    Decay,
    /// As `Index`, but a pointer at the start of its array leaves it.
    Retreat,
    Index,
    Widen,
    Descriptor,
    Load,
    LoadPointer,
    Store,
    Call,
    Join
  };

  Kind kind;
  CellId cell;
  /// Bytes; for a `Call`, the node.
  std::int64_t number = 0;

  bool movesPointer() const {
    return kind == Move || kind == Step || kind == Decay || kind == Retreat || kind == Index;
  }
  /// The others access memory, or call or join what the target stands for.
  bool givesPointer() const { return movesPointer() || kind == Widen || kind == Descriptor; }

  auto fields() const { return std::tie(kind, cell, number); }
  bool operator==(const Rule&) const = default;
};

class Analysis {
 public:
  Analysis(const ir::Program& program, bool withExpressions)
      : program_(&program),
        withExpressions_(withExpressions),
        registers_(program.variables.size()),
        definitions_(program.variables.size()),
        objects_(program.variables.size()),
        addresses_(program.nodes.size()) {
    result_.calls.callees.resize(program.calls.size());
    result_.calls.reachable = IdSet<FunctionId>(program.functions.size());
  }

  PointsTo run() {
    countDefinitions();
    for (const VariableId id : program_->variables.ids()) {
      if (program_->variables[id].storage == Storage::Literal && !literal_) literal_ = id;
    }
    reach(program_->start);
    addPending();
    solver_.solve([&](InclusionSolver::Watcher watcher, const BitSet& fresh) {
      apply(Watch(watches_[watcher]), fresh);
      addPending();
    });
    publish();
    return std::move(result_);
  }

 private:
  struct Watch {
    Rule rule;
    CellId cell;
  };
  struct Slot {
    Span span;
    CellId cell;
  };
  struct Object {
    std::vector<Slot> written;
    std::vector<Slot> read;
    std::uint32_t targets = 0;
    /// A count that `thinned` uses, and leaves at 0.
    std::uint32_t inSet = 0;
    TargetId whole;
    CellId address;
    bool initialised = false;
  };

  const ir::Variable& variable(VariableId id) const { return program_->variables[id]; }

  void countDefinitions() {
    for (const ir::Node& node : program_->nodes) {
      if (node.result) ++definitions_[node.result];
    }
    for (const ir::Call& call : program_->calls) {
      for (const VariableId result : call.results) definitions_[result] += 2;
    }
    for (const ir::Function& function : program_->functions) {
      for (const VariableId parameter : function.parameters) definitions_[parameter] += 2;
      for (const VariableId result : function.results) definitions_[result] += 2;
    }
  }

  TargetId intern(Target target) {
    const ir::Variable& object = variable(target.object);
    const bool structured = object.storage == Storage::Heap || object.storage == Storage::Local ||
                            object.storage == Storage::Global || object.storage == Storage::ThreadLocal ||
                            object.storage == Storage::Channel || object.storage == Storage::Library;
    if (!structured) target = {.object = object.storage == Storage::Literal ? literal_ : target.object};
    TargetId id = result_.targets.find(target);
    if (!id) {
      const bool full = ++objects_[target.object].targets >
                        (object.size > 0 ? kMostTargetsInVariable : kMostTargetsInBlock);
      if (full) {
        target = Target::anywhereIn(target.object);
        result_.overfullObjects.insert(target.object.index());
      }
      id = result_.targets.intern(target);
      if (target == Target::anywhereIn(target.object)) objects_[target.object].whole = id;
    }
    return id;
  }

  void include(CellId from, CellId to) {
    if (from) solver_.include(from, to);
  }

  void watch(CellId cell, const Rule& rule) {
    watches_.push_back({rule, cell});
    solver_.watch(cell, static_cast<InclusionSolver::Watcher>(watches_.size() - 1));
  }

  /// The cell that a rule on `operand` works with. Equal computations share one.
  CellId derived(Rule::Kind kind, CellId operand, std::int64_t number) {
    if (!operand) return {};
    const auto [entry, isNew] = derived_.try_emplace({kind, operand, number});
    if (isNew) watch(operand, {kind, entry->second = solver_.addCell(), number});
    return entry->second;
  }

  CellId either(CellId left, CellId right) {
    if (!left || !right || left == right) return left ? left : right;
    const CellId both = solver_.addCell();
    solver_.include(left, both);
    solver_.include(right, both);
    return both;
  }

  CellId registerCell(VariableId id) {
    if (definitions_[id] == 0) return registers_[id];
    if (!registers_[id]) registers_[id] = solver_.addCell();
    return registers_[id];
  }

  /// A register with one definition needs no cell of its own.
  void define(VariableId id, CellId value) {
    if (definitions_[id] == 1 && !registers_[id]) {
      registers_[id] = value;
      definitions_[id] = 0;
    } else {
      include(value, registerCell(id));
    }
  }

  CellId addressOf(VariableId id) {
    if (variable(id).storage == Storage::Literal) id = literal_;
    if (!objects_[id].address) {
      BitSet start;
      start.insert(intern({.object = id}).index());
      solver_.insert(objects_[id].address = solver_.addCell(), start);
    }
    return objects_[id].address;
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
    if (!id) return {};
    const CellId cell = evaluate(id, accessed);
    if (cell && withExpressions_) evaluated_[id] = cell;
    return cell;
  }

  CellId evaluate(ExprId id, bool accessed) {
    const ir::Expr& it = program_->expressions[id];
    const auto operand = [&](std::size_t index) { return cellOf(it.operands.at(index), accessed); };
    switch (it.op) {
      case Op::Register: return registerCell(it.variable());
      case Op::Address:
      case Op::Allocate: return addressOf(it.variable());
      case Op::Either: return either(operand(0), operand(1));
      case Op::Within: return derived(Rule::Index, operand(0), 1);
      case Op::Reachable: return reachableFrom(operand(0));
      case Op::Descriptor: return derived(Rule::Descriptor, operand(0), it.number);
      case Op::Offset: return derived(Rule::Move, operand(0), it.number);
      case Op::Decay: return derived(Rule::Decay, operand(0), it.number);
      case Op::Index: return indexed(id, accessed);
      case Op::Cast: return it.type.kind == ir::Type::Float ? CellId() : operand(0);
      case Op::Constant:
      case Op::Unknown: return {};
      default:
        if (it.isComparison() || it.type.kind == ir::Type::Float) return {};
        // An integer that is narrower than a pointer holds a piece of one, which only bit operations keep.
        if (it.type != ir::kOpaque && it.type.bits < program_->pointerBits)
          return movesBytes(it)
                     ? either(operand(0), it.op == Op::Or || it.op == Op::Xor ? operand(1) : CellId())
                     : CellId();
        return derived(Rule::Widen, either(operand(0), operand(1)), 0);
    }
  }

  bool isNegated(ExprId count) const {
    while (program_->expressions[count].op == Op::Cast) count = program_->expressions[count].operands[0];
    return program_->expressions[count].op == Op::Negate;
  }

  CellId indexed(ExprId id, bool accessed) {
    const ir::Expr& it = program_->expressions[id];
    const auto count = program_->constantOf(it.operands[1]);
    const std::int64_t scale = std::abs(it.number);
    std::int64_t bytes = 0;
    const bool known = count && !__builtin_mul_overflow(*count, it.number, &bytes);
    // Null plus an integer is how some code makes a pointer of one.
    if (!known && program_->constantOf(it.operands[0])) return cellOf(it.operands[1], accessed);
    if (known && bytes == 0) return cellOf(it.operands[0], accessed);
    // `s.first[i]` stays in its array, though a pointer that is made of `s.first` may walk all of `s`.
    const ir::Expr& base = program_->expressions[it.operands[0]];
    const CellId pointer =
        base.op == Op::Decay ? derived(Rule::Decay, cellOf(base.operands[0], accessed), std::abs(base.number))
                             : cellOf(it.operands[0], accessed);
    // A step back over a member is `container_of`.
    if (known && (accessed || !program_->goesThroughPointer(id) || (scale == 1 && bytes < -1)))
      return derived(Rule::Step, pointer, bytes);
    const bool backwards = known ? bytes < 0 : it.number < 0 || isNegated(it.operands[1]);
    if (!backwards) return derived(Rule::Index, pointer, scale);
    // A step back may leave the array, as from a payload to its header. In `*(end - n)` it is taken not to.
    return accessed ? derived(Rule::Retreat, pointer, scale)
                    : derived(Rule::Index, derived(Rule::Decay, pointer, 0), scale);
  }

  CellId reachableFrom(CellId start) {
    if (!start) return {};
    const auto [entry, isNew] = reachable_.try_emplace(start);
    if (!isNew) return entry->second;
    const CellId found = solver_.addCell();
    const CellId whole = entry->second = derived(Rule::Widen, found, 0);
    solver_.include(start, found);
    solver_.include(derived(Rule::Load, whole, 0), found);
    return whole;
  }

  CellId slot(const Span& span, bool written) {
    if (!std::exchange(objects_[span.object].initialised, true)) {
      for (const ir::InitialValue& initial : variable(span.object).initial) {
        if (const CellId value = cellOf(initial.value)) {
          solver_.include(
              value, slot({span.object, initial.offset, initial.offset, 0, program_->pointerBits / 8}, true));
        }
      }
    }
    const auto [entry, isNew] = (written ? writtenSlots_ : readSlots_).try_emplace(span);
    if (!isNew) return entry->second;
    const CellId cell = entry->second = solver_.addCell();
    Object& object = objects_[span.object];
    for (const Slot& other : written ? object.read : object.written) {
      if (span.overlaps(other.span))
        solver_.include(written ? cell : other.cell, written ? other.cell : cell);
    }
    (written ? object.written : object.read).push_back({span, cell});
    return cell;
  }

  bool isStream(VariableId object) const {
    return object == program_->files || variable(object).name == "$console";
  }

  /// A pointer that is written to a file is not taken to come back.
  bool holdsPointers(VariableId object) const {
    const Storage storage = variable(object).storage;
    return storage != Storage::Literal && storage != Storage::Code && storage != Storage::Thread &&
           !(storage == Storage::Library && isStream(object));
  }

  /// `targets`, which are some of the cell's, with each object that exceeds `kMostTargetsInSet` in the cell
  /// collapsed into one target for the whole object.
  BitSet thinned(CellId cell, const BitSet& targets) {
    const std::pair key(solver_.find(cell), solver_[cell].size());
    if (key.second < kLeastCrowdedSet) return targets;
    if (std::exchange(crowd_, key) != key) {
      crowdedObjects_ = {};
      std::vector<VariableId> objects;
      solver_[cell].forEach([&](std::uint32_t target) {
        const VariableId object = result_.targets[TargetId(target)].object;
        if (objects_[object].inSet++ == 0) objects.push_back(object);
        if (TargetId(target) == objects_[object].whole) objects_[object].inSet += kMostTargetsInSet;
      });
      for (const VariableId object : objects) {
        if (std::exchange(objects_[object].inSet, 0) > kMostTargetsInSet)
          crowdedObjects_.insert(object.index());
      }
      result_.crowdedObjects.insertAll(crowdedObjects_);
    }
    if (crowdedObjects_.empty()) return targets;
    BitSet fewer;
    targets.forEach([&](std::uint32_t target) {
      const VariableId object = result_.targets[TargetId(target)].object;
      fewer.insert(crowdedObjects_.contains(object.index()) ? wholeOf(object).index() : target);
    });
    return fewer;
  }

  TargetId wholeOf(VariableId object) {
    return objects_[object].whole ? objects_[object].whole : intern(Target::anywhereIn(object));
  }

  /// Applies a rule to one target. Gives the index of a target if the rule computes a pointer, that of a cell
  /// if it accesses memory, or `kNothing`.
  std::uint32_t answer(const Rule& rule, const Target& target) {
    const ir::Variable& object = variable(target.object);
    if (rule.movesPointer() && object.selfPointing) return wholeOf(target.object).index();
    switch (rule.kind) {
      case Rule::Move: {
        const auto moved = target.moved(rule.number, object.size);
        return moved ? intern(*moved).index() : kNothing;
      }
      case Rule::Step: return intern(target.stepped(rule.number, object.size)).index();
      case Rule::Decay: return intern(target.decayed(rule.number)).index();
      case Rule::Retreat:
        return intern((target.isAtStart() ? target.decayed(0) : target).indexed(rule.number)).index();
      case Rule::Index: return intern(target.indexed(rule.number)).index();
      case Rule::Widen: return wholeOf(target.object).index();
      case Rule::Descriptor: {
        const bool itself = object.storage == Storage::Channel || isStream(target.object);
        return intern({itself ? target.object : program_->files, rule.number, rule.number}).index();
      }
      case Rule::Join:
        return object.storage == Storage::Thread ? threadResult(target.object).index() : kNothing;
      default: {
        const bool stores = rule.kind == Rule::Store;
        const bool holds = holdsPointers(target.object) && !(stores && object.readOnly);
        return holds ? slot(target.accessed(rule.number), stores).index() : kNothing;
      }
    }
  }

  void apply(const Watch& watched, const BitSet& fresh) {
    const Rule& rule = watched.rule;
    std::vector<std::uint32_t>& answers = answers_[{rule.kind, rule.kind == Rule::Call ? 0 : rule.number}];
    BitSet pointers;
    thinned(watched.cell, fresh).forEach([&](std::uint32_t index) {
      const Target& target = result_.targets[TargetId(index)];
      if (rule.kind == Rule::Call) {
        const NodeId site(static_cast<std::size_t>(rule.number));
        if (variable(target.object).storage == Storage::Code) connect(site, variable(target.object).function);
        if (variable(target.object).foreign) connectForeign(site);
        return;
      }
      if (rule.kind == Rule::LoadPointer && variable(target.object).selfPointing &&
          variable(target.object).storage != Storage::ThreadLocal) {
        pointers.insert(wholeOf(target.object).index());
      }
      if (index >= answers.size()) answers.resize(result_.targets.size(), kNoNode);
      if (answers[index] == kNoNode) answers[index] = answer(rule, target);
      if (answers[index] == kNothing) return;
      if (rule.givesPointer()) {
        pointers.insert(answers[index]);
      } else if (rule.kind == Rule::Store) {
        solver_.include(rule.cell, CellId(answers[index]));
      } else {
        solver_.include(CellId(answers[index]), rule.cell);
      }
    });
    if (!pointers.empty()) solver_.insert(rule.cell, pointers);
  }

  CellId threadResult(VariableId thread) { return slot({thread, 0, 0, 0, 1}, true); }

  void connect(NodeId site, FunctionId callee) {
    const ir::Node& node = program_->nodes[site];
    const ir::Call& call = program_->calls[node.call];
    const ir::Function& function = program_->functions[callee];
    if (!function.entry || contains(result_.calls.callees[node.call], callee)) return;
    // Calling through a pointer with too few arguments is undefined, and so is no such call.
    const std::size_t needed = function.parameters.size() - (function.variadic ? 1 : 0);
    if (!program_->functionAt(call.callee) && !call.outer && function.statement &&
        call.arguments.size() < needed)
      return;
    result_.calls.callees[node.call].push_back(callee);
    reach(callee);
    for (std::size_t index = 0; index < call.arguments.size() && (index < needed || function.variadic);
         ++index) {
      include(cellOf(call.arguments[index].value),
              registerCell(function.parameters[std::min(index, needed)]));
    }
    for (std::size_t index = 0; index < function.results.size(); ++index) {
      const CellId returned = registerCell(function.results[index]);
      if (index < call.results.size()) solver_.include(returned, registerCell(call.results[index]));
      if (!call.handle) continue;
      solver_.include(returned, threadResult(program_->expressions[call.handle].variable()));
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
      for (const NodeId node : program_->functions[pop(pending_)].liveNodes) addNode(node);
    }
  }

  void addNode(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    const CellId address = addresses_[id] =
        node.kind == NodeKind::Join ? cellOf(node.value) : cellOf(node.address, true);
    // Of the calls that take a length, only a copy is taken to move pointers beyond the array that it is
    // given.
    const std::int64_t size = node.size == ir::kRunTimeSize && !node.blockCopy ? 0 : node.size;
    switch (node.kind) {
      case NodeKind::Assign: define(node.result, cellOf(node.value)); break;
      case NodeKind::Load: {
        const ir::Type type = variable(node.result).type;
        // A model's `$state` holds only what models have put there.
        const bool pointer = type.kind == ir::Type::Pointer ||
                             (type == ir::kOpaque && !program_->isLibraryState(node.address));
        define(node.result, type.kind == ir::Type::Float
                                ? CellId()
                                : derived(pointer ? Rule::LoadPointer : Rule::Load, address, size));
        break;
      }
      case NodeKind::Store:
        if (const CellId value = cellOf(node.value); value && address)
          solver_.include(value, derived(Rule::Store, address, size));
        break;
      case NodeKind::Join:
        if (node.result) define(node.result, derived(Rule::Join, address, 0));
        break;
      case NodeKind::Spawn:
        for (const ir::Argument& argument : program_->calls[node.call].arguments)
          published_.push_back(cellOf(argument.value));
        [[fallthrough]];
      case NodeKind::Call:
        if (const FunctionId callee = program_->functionAt(program_->calls[node.call].callee)) {
          connect(id, callee);
        } else if (const CellId pointer = cellOf(program_->calls[node.call].callee)) {
          watch(pointer, {Rule::Call, {}, id.index()});
        } else {
          connectForeign(id);
        }
        break;
      default: break;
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
      const BitSet fresh = solver_[cell].minus(seen);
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
      for (const Slot& written : objects_[pop(open)].written) escapeAll(written.cell);
    }
  }

  void publish() {
    result_.calls.complete(*program_);
    findEscaping();
    result_.relocated = IdSet<VariableId>(program_->variables.size());
    const TargetSetId nothing = result_.sets.intern({});
    result_.ofNode.resize(program_->nodes.size(), nothing);
    std::unordered_map<CellId, TargetSetId> interned;
    for (const NodeId node : addresses_.ids()) {
      if (!addresses_[node]) continue;
      const auto [entry, isNew] = interned.try_emplace(solver_.find(addresses_[node]));
      if (isNew) entry->second = result_.sets.intern(thinned(entry->first, solver_[entry->first]));
      result_.ofNode[node] = entry->second;
      if (!program_->nodes[node].relocates) continue;
      for (const Target& target : result_.targetsOf(node)) result_.relocated.insert(target.object);
    }
    for (const ExprId id : withExpressions_ ? program_->expressions.ids() : IdRange<ExprId>()) {
      if (const auto cell = evaluated_.find(id); cell != evaluated_.end())
        result_.ofExpression[id] = result_.sets.intern(solver_[cell->second]);
    }
  }

  const ir::Program* program_;
  bool withExpressions_;
  std::unordered_map<ExprId, CellId> evaluated_;
  PointsTo result_;
  InclusionSolver solver_;
  std::vector<Watch> watches_;
  /// By kind of rule and number, and then by target: the target or cell that it gives.
  std::map<std::pair<Rule::Kind, std::int64_t>, std::vector<std::uint32_t>> answers_;
  /// The last set that was thinned, by its cell and size, and the objects that it had too many targets in.
  std::pair<CellId, std::size_t> crowd_;
  BitSet crowdedObjects_;
  std::unordered_map<Rule, CellId, HashFields> derived_;
  std::unordered_map<CellId, CellId> reachable_;
  std::unordered_map<Span, CellId, HashFields> writtenSlots_;
  std::unordered_map<Span, CellId, HashFields> readSlots_;
  Table<VariableId, CellId> registers_;
  Table<VariableId, std::uint32_t> definitions_;
  Table<VariableId, Object> objects_;
  Table<NodeId, CellId> addresses_;
  /// Arguments and results of threads.
  std::vector<CellId> published_;
  std::vector<FunctionId> pending_;
  /// Stands for all string literals.
  VariableId literal_;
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
