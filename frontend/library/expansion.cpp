#include "frontend/library/expansion.h"

#include <fmt/format.h>

#include "frontend/library/effects.h"
#include "frontend/library/own_allocator.h"
#include "frontend/library/thread_ends.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;

namespace {

/// A library function whose address is taken gets a stub with at least this many parameters, and more if an
/// indirect call passes more. It matches what a model passes to a callback (`kCallbackParameters`).
constexpr std::size_t kFewestStubParameters = 8;
/// What messages call a function that a pointer from outside leads to.
constexpr const char* kForeignName = "(*pointer)";
/// The limits of `LibraryState::owned`; past them only precision is lost. The values are judgements: they
/// keep the calls of most programs apart, and bound the cost in one that lacks hundreds of bodies.
constexpr std::size_t kMostObjectsOfFunction = 8;
constexpr std::size_t kMostOwnedObjects = 64;

/// The bodies of these functions are not analysed but still run, so nothing that they lead to may be edited.
void keepWhatTheyNeedWhole(source::Source& source, std::vector<source::StatementId> open) {
  if (open.empty()) return;
  Table<source::SymbolId, std::vector<source::StatementId>> declaring(source.symbols.size());
  std::map<source::StatementId, std::vector<source::SymbolId>> mentions;
  for (const source::StatementId id : source.statements.ids()) {
    const source::Statement& it = source.statements[id];
    const source::StatementId function = source.functionOf(id);
    if (it.symbol && (!function || function == id)) declaring[it.symbol].push_back(id);
    if (!it.mentions.empty())
      std::ranges::copy(it.mentions, std::back_inserter(mentions[function ? function : id]));
  }
  while (!open.empty()) {
    for (const source::SymbolId symbol : mentions[pop(open)]) {
      for (const source::StatementId id : std::exchange(declaring[symbol], {})) {
        source.statements[id].servesModelled = true;
        open.push_back(id);
      }
    }
  }
}

/// Gives a function a body that calls the library function `name`, and returns that call.
ir::CallId addStub(ir::Builder& builder, FunctionId function, const std::string& name, std::size_t arguments,
                   std::size_t results) {
  ir::Program& program = builder.program();
  builder.beginFunction(function);
  ir::Call call{.name = name, .noReturn = program.functions[function].noReturn};
  while (call.results.size() < results) call.results.push_back(builder.temporary(program.pointerType()));
  std::vector<VariableId> parameters;
  while (parameters.size() < arguments) {
    parameters.push_back(builder.temporary(program.pointerType()));
    call.arguments.push_back({.value = builder.read(parameters.back())});
  }
  program.functions[function].parameters = parameters;
  program.functions[function].results = call.results;
  program.functions[function].statement = {};
  builder.call(std::move(call));
  const ir::CallId id = builder.last().call;
  builder.endFunction();
  return id;
}

/// Gives each wanted indirect call a stub for callees outside the program. Each call has its own, so that
/// their arguments do not mix, and the stub's call has the same types.
template <class Wanted>
void addForeignCallees(ir::Builder& builder, Prototypes& prototypes, const Wanted& isWanted) {
  ir::Program& program = builder.program();
  for (const ir::CallId id : program.calls.ids()) {
    const ir::Call& call = program.calls[id];
    if (!call.callee || call.handle || program.functionAt(call.callee) || !isWanted(call)) continue;
    const FunctionId stub = program.calls[id].foreign = builder.declareFunction("<foreign>");
    const ir::CallId inner = addStub(builder, stub, kForeignName, call.arguments.size(), call.results.size());
    for (std::size_t index = 0; index < program.calls[id].arguments.size(); ++index)
      program.calls[inner].arguments[index].pointsToConst = program.calls[id].arguments[index].pointsToConst;
    if (auto prototype = prototypes.extract(id)) prototypes[inner] = std::move(prototype.mapped());
  }
}

/// Gives the program's crowd a function that calls any of its members. See memory/crowds.h.
void addDispatcher(ir::Builder& builder, std::size_t arguments) {
  ir::Program& program = builder.program();
  const FunctionId dispatcher = builder.declareFunction("<callback>");
  const ir::CallId call = addStub(builder, dispatcher, "", arguments, 1);
  program.calls[call].callee = builder.address(program.crowds[0]);
  program.variables[program.crowds[0]].function = dispatcher;
}

/// A thread's function may be foreign too.
void addForeignThreads(ir::Program& program, FunctionId foreign) {
  for (const ir::Node& node : program.nodes) {
    if (node.kind == NodeKind::Spawn && program.calls[node.call].outer && !node.many)
      program.calls[node.call].foreign = foreign;
  }
}

/// What a function with neither body nor model is taken to do.
const Model& defaultModel(const Models& models, const ir::Call& call, const Prototype* prototype) {
  if (prototype == nullptr) return *models.find("untyped-function");
  return *models.find(call.purity == ir::Call::Impure ? "unknown-function" : "pure-function");
}

/// Replaces a call by the effects of its model.
void expand(ir::Builder& builder, NodeId node, const Models& models, const Prototypes& prototypes,
            LibraryState& state, EffectBuilder effects) {
  const ir::CallId call = builder.program().nodes[node].call;
  const Model* model = models.find(builder.program().calls[call].name);
  const auto typed = prototypes.find(call);
  const Prototype* prototype = typed != prototypes.end() ? &typed->second : nullptr;
  const std::vector<VariableId> results = builder.program().calls[call].results;
  const NodeId next = builder.replace(node);
  effects.build(call,
                model != nullptr ? *model : defaultModel(models, builder.program().calls[call], prototype),
                prototype);
  builder.flowTo(next);
  if (model == nullptr || results.size() != 1) return;
  for (const Effect& effect : model->effects) {
    if (effect.verb == Verb::Fails && !effect.qualifiers.empty() && effect.guard.kind == Guard::Always)
      pinErrno(builder, state, call, results[0], next, effect.is("null"));
  }
}

/// SV-COMP runs the functions named `__VERIFIER_atomic_*` without interruption.
void makeAtomic(ir::Builder& builder, FunctionId function, LibraryState& state) {
  const ir::ExprId everything = builder.address(state["$atomic"]);
  const NodeId first = builder.insertAfter(builder.program().functions[function].entry);
  builder.synchronise(NodeKind::Lock, ir::Primitive::Atomic, everything);
  builder.flowTo(first);
  builder.replace(builder.program().functions[function].exit);
  builder.synchronise(NodeKind::Unlock, ir::Primitive::Atomic, everything);
  builder.program().functions[function].exit = builder.add({.kind = NodeKind::Exit});
}

}  // namespace

LibraryState::LibraryState(ir::Program& program)
    : program_(&program), hasOpenMp_(std::ranges::any_of(program.functions, &ir::Function::outlined)) {
  for (const VariableId id : program.variables.ids()) {
    const ir::Variable& variable = program.variables[id];
    const bool external = variable.symbol && program.source.symbols[variable.symbol].external;
    if (variable.storage == ir::Storage::Library || (external && variable.storage == ir::Storage::Global)) {
      variables_.try_emplace(variable.name, id);
    }
  }
}

VariableId LibraryState::operator[](const std::string& name) {
  const auto [entry, isNew] = variables_.try_emplace(name);
  if (isNew) {
    entry->second = program_->variables.add(
        {.name = name,
         .storage = name.starts_with("$$") ? ir::Storage::ThreadLocal : ir::Storage::Library,
         .selfPointing = true,
         .foreign = name == "$environment" || name == "$library"});
    // Any thread of an OpenMP team may be the one that began the region, and so have its state.
    if (hasOpenMp_ && name.starts_with("$$") && name != "$$unwinding") {
      program_->variables[entry->second].storage = ir::Storage::Heap;
      program_->variables[entry->second].captured = true;
    }
  }
  return entry->second;
}

ir::ExprId LibraryState::addressOf(ir::Builder& builder, const std::string& name) {
  return name == "$input" ? Handles::standardInput(builder) : builder.address((*this)[name]);
}

VariableId LibraryState::owned(ir::Builder& builder, const std::string& function) {
  const std::string name = function + "()";
  const std::size_t before = objectsOf_[function]++;
  const bool sharesOwn = before >= (ownedObjects_ < kMostOwnedObjects / 2 ? kMostObjectsOfFunction : 1) &&
                         variables_.contains(name);
  if (sharesOwn || ownedObjects_ >= kMostOwnedObjects) {
    ++program_->capsHit["library calls that share the memory they hand out with other calls"];
    return sharesOwn ? variables_[name] : (*this)["$library"];
  }
  ++ownedObjects_;
  const VariableId object = variables_[name] = builder.addVariable(ir::Storage::Heap, name);
  program_->variables[object].selfPointing = true;
  program_->variables[object].foreign = true;
  program_->variables[object].function = {};
  return object;
}

VariableId LibraryState::keptBy(const std::string& function) {
  const VariableId object = (*this)["$" + function + "()"];
  program_->variables[object].ofUnknownCode = true;
  program_->variables[object].foreign = true;
  return object;
}

void dropOverriddenBodies(ir::Program& program, const Models& models) {
  std::vector<source::StatementId> replaced;
  for (ir::Function& function : program.functions) {
    const Model* model = function.entry ? models.find(function.name) : nullptr;
    if (model == nullptr || !function.statement ||
        !(models.replacesBodyOf(function.name) || function.onlyForInlining))
      continue;
    if (!function.onlyForInlining) replaced.push_back(function.statement);
    program.source.statements[function.statement].modelled = true;
    function.entry = function.exit = {};
  }
  for (ir::Node& node : program.nodes) {
    if (!program.functions[node.function].entry) node = {.function = node.function};
  }
  keepWhatTheyNeedWhole(program.source, replaced);
}

IdSet<FunctionId> addressTakenFunctions(const ir::Program& program) {
  IdSet<ir::ExprId> called(program.expressions.size());
  for (const ir::Call& call : program.calls) {
    if (call.callee && !call.handle && !call.outer) called.insert(call.callee);
  }
  IdSet<FunctionId> taken(program.functions.size());
  for (const ir::ExprId id : program.expressions.ids()) {
    if (program.expressions[id].op != ir::Op::Address || called.contains(id)) continue;
    if (const FunctionId function = program.functionAt(id)) taken.insert(function);
  }
  return taken;
}

NonLocalFlow expandLibraryCalls(ir::Program& program, const Models& models, Prototypes prototypes,
                                LibraryState& state, bool mayCallAllocator) {
  ir::Builder builder(program);
  const std::size_t declared = program.functions.size();
  IdSet<FunctionId> inLibrary(declared);
  const IdSet<FunctionId> taken = addressTakenFunctions(program);
  const LibraryUse use(program, models);
  std::size_t mostArguments = kFewestStubParameters;
  for (const ir::Call& call : program.calls) {
    if (!program.functionAt(call.callee)) mostArguments = std::max(mostArguments, call.arguments.size());
  }
  for (const FunctionId id : program.functions.ids()) {
    const std::string name = program.functions[id].name;
    if (program.functions[id].entry) {
      if (name.starts_with("__VERIFIER_atomic_")) makeAtomic(builder, id, state);
      continue;
    }
    inLibrary.insert(id);
    program.functions[id].isStub = taken.contains(id);
    if (taken.contains(id)) addStub(builder, id, name, mostArguments, 1);
  }
  addForeignCallees(builder, prototypes, [](const ir::Call& /*call*/) { return true; });
  const FunctionId foreignThread = builder.declareFunction("<foreign>");
  addStub(builder, foreignThread, kForeignName, 1, 1);
  const OwnAllocator allocator = addOwnAllocator(builder, state);
  NonLocalFlow flow;
  std::size_t expanded = 0;
  const auto expandNewCalls = [&] {
    for (const NodeId id : IdRange<NodeId>(expanded, program.nodes.size())) {
      if (program.nodes[id].kind != NodeKind::Call) continue;
      const ir::CallId call = program.nodes[id].call;
      const FunctionId callee = program.functionAt(program.calls[call].callee);
      if (program.calls[call].callee && !(callee && callee.index() < declared && inLibrary.contains(callee)))
        continue;
      if (callee) program.calls[call].name = program.functions[callee].name;
      const FunctionId allocates = !mayCallAllocator || contains(allocator.parts, program.nodes[id].function)
                                       ? FunctionId()
                                       : allocator.function;
      expand(builder, id, models, prototypes, state,
             EffectBuilder(builder, state, flow, use, models, allocates));
    }
    expanded = program.nodes.size();
  };
  expandNewCalls();
  addForeignCallees(builder, prototypes,
                    [&](const ir::Call& call) { return flow.takesCallbacks.contains(call.outer); });
  addForeignThreads(program, foreignThread);
  addThreadEnds(builder, state, use, flow);
  expandNewCalls();
  addDispatcher(builder, mostArguments);
  return flow;
}

}  // namespace weft::frontend
