// Builds `<start>`, the function at which the whole program begins. It stands for the C runtime or, if the
// program is a library, for its unknown callers.
#include <fnmatch.h>

#include <map>

#include "frontend/link/linker.h"
#include "support/suggestions.h"
#include "weft/error.h"

namespace weft::frontend {

using ir::ExprId;
using ir::FunctionId;
using ir::Storage;
using ir::VariableId;

namespace {

bool isExternal(const ir::Program& program, VariableId id) {
  const source::SymbolId symbol = program.variables[id].symbol;
  return symbol && program.source.symbols[symbol].external;
}

std::vector<FunctionId> findEntries(const ir::Program& program, const std::string& name) {
  std::vector<FunctionId> named;
  std::vector<FunctionId> external;
  std::vector<std::string> names;
  for (const FunctionId id : program.functions.ids()) {
    const ir::Function& function = program.functions[id];
    if (!function.entry || !function.statement) continue;
    names.push_back(function.name);
    if (function.name == (name.empty() ? "main" : name)) named.push_back(id);
    if (isExternal(program, function.code)) external.push_back(id);
  }
  if (!named.empty()) return named;
  if (!name.empty()) throw Error("no function '" + name + "' is defined" + nearestNames(name, names));
  if (external.empty()) {
    throw Error(program.source.files[source::FileId(0)].path +
                ":1: there is no main, and no other external function");
  }
  return external;
}

std::vector<FunctionId> findHandlers(const ir::Program& program, const std::vector<std::string>& patterns) {
  std::vector<FunctionId> handlers;
  for (const std::string& pattern : patterns) {
    const std::size_t before = handlers.size();
    std::vector<std::string> names;
    for (const FunctionId id : program.functions.ids()) {
      const ir::Function& function = program.functions[id];
      if (!function.entry || !function.statement) continue;
      names.push_back(function.name);
      if (fnmatch(pattern.c_str(), function.name.c_str(), 0) == 0) handlers.push_back(id);
    }
    if (handlers.size() == before)
      throw Error("no function '" + pattern + "' is defined" + nearestNames(pattern, names));
  }
  sortUnique(handlers);
  return handlers;
}

/// The functions outside the system's headers that no expression names, other than the `entries`.
std::vector<FunctionId> findUnused(const ir::Program& program, const std::vector<FunctionId>& entries) {
  IdSet<VariableId> named(program.variables.size());
  for (const ir::Expr& expression : program.expressions) {
    if (expression.op == ir::Op::Address) named.insert(expression.variable());
  }
  for (const FunctionId entry : entries) named.insert(program.functions[entry].code);
  std::vector<FunctionId> unused;
  for (const FunctionId id : program.functions.ids()) {
    const ir::Function& function = program.functions[id];
    if (function.entry && function.statement && !named.contains(function.code) &&
        !program.source.files[program.source.fileOf(function.statement)].isSystem)
      unused.push_back(id);
  }
  return unused;
}

class StartBuilder {
 public:
  StartBuilder(Unit& unit, LibraryState& state)
      : unit_(&unit), program_(&unit.program), state_(&state), builder_(unit.program) {
    program_->start = builder_.declareFunction("<start>");
    builder_.beginFunction(program_->start);
  }

  void initialiseGlobals(const Models& models) {
    for (const VariableId id : program_->variables.ids()) {
      const ir::Variable variable = program_->variables[id];
      if (variable.storage != Storage::Global && variable.storage != Storage::ThreadLocal) continue;
      if (!variable.defined) {
        const std::string* behind = models.stateBehind(variable.name);
        const ExprId target = state_->addressOf(builder_, behind != nullptr ? *behind : "$environment");
        if (behind != nullptr || variable.type.kind == ir::Type::Pointer)
          program_->variables[id].initial = {{0, target}};
        program_->variables[id].selfPointing = behind == nullptr && variable.type == ir::kOpaque;
        program_->variables[id].foreign = program_->variables[id].selfPointing;
        program_->variables[id].partlyKnown = true;
      } else if (variable.statement && program_->source.statements[variable.statement].executable) {
        builder_.setStatement(variable.statement);
        builder_.store(builder_.address(id), builder_.unknown(ir::kOpaque), variable.size);
        builder_.last().initialises = true;
      }
    }
    builder_.setStatement({});
  }

  /// Spawns a handler as a thread with many instances. Their interleavings include every point at which the
  /// hardware could call it.
  void enableInterrupt(FunctionId handler) {
    const VariableId code = program_->functions[handler].code;
    program_->source.symbols[program_->variables[code].symbol].pinned = true;
    ir::Call start{.callee = builder_.address(code),
                   .handle = builder_.address(builder_.addVariable(Storage::Thread, ""))};
    start.arguments.resize(program_->functions[handler].parameters.size(),
                           {.value = builder_.address((*state_)["$environment"])});
    builder_.add({.kind = ir::NodeKind::Spawn, .many = true, .call = program_->calls.add(std::move(start))});
  }

  void runConstructors() {
    for (const FunctionId id : program_->functions.ids()) {
      if (!program_->functions[id].entry) continue;
      const ExprId address =
          program_->functions[id].destructor ? builder_.address(program_->functions[id].code) : ExprId();
      if (address) builder_.store(builder_.address((*state_)["$exit_handlers"]), address, 0);
      if (program_->functions[id].constructor) constructors_.push_back(id);
    }
    if (constructors_.size() == 1) call(constructors_.front());
    if (constructors_.size() > 1) callInAnyOrder(constructors_, beginLoop());
  }

  void mayCall(const std::vector<FunctionId>& functions) { callInAnyOrder(functions, beginLoop()); }

  void runEntries(const std::vector<FunctionId>& entries, bool chosen) {
    const bool isMain = program_->functions[entries.front()].name == "main";
    for (const FunctionId entry : entries) {
      program_->source.symbols[program_->variables[program_->functions[entry].code].symbol].pinned = true;
    }
    if (entries.size() == 1 && (isMain || chosen)) {
      if (!isMain) describeCallers(entries);
      call(entries.front());
    } else {
      const ir::NodeId top = beginLoop();
      if (!isMain) {
        describeCallers(entries);
        builder_.call({.arguments = {{.value = anything_}}, .name = "library-callers"});
      }
      callInAnyOrder(entries, top);
      program_->assumptions.push_back(
          {{},
           "there is no main: the entries are taken to be called any "
           "number of times, in any order, from one thread; a pointer that they leave in a caller's struct "
           "is taken to come back only through the same member"});
    }
    builder_.call({.name = "end-of-main"});
    builder_.endFunction();
  }

  /// Constructors run in the order of their text. The calls by name are of the runtime.
  void runOnce(FunctionId entry) {
    const auto codeOf = [&](FunctionId id) { return builder_.address(program_->functions[id].code); };
    builder_.call({.name = "begin_process"});
    for (const FunctionId id : program_->functions.ids()) {
      const ir::Function& function = program_->functions[id];
      if (function.entry && function.destructor)
        builder_.call({.arguments = {{.value = codeOf(id)}}, .name = "atexit"});
    }
    for (const FunctionId id : program_->functions.ids()) {
      if (program_->functions[id].entry && program_->functions[id].constructor)
        builder_.call({.callee = codeOf(id)});
    }
    ir::Call call{.callee = codeOf(entry)};
    for (const VariableId parameter : std::vector(program_->functions[entry].parameters))
      call.arguments.push_back({.value = builder_.unknown(program_->variables[parameter].type)});
    if (program_->functions[entry].name == "main" && !call.arguments.empty()) {
      const VariableId count = builder_.temporary(ir::kInt);
      builder_.call({.results = {count}, .name = "argument_count"});
      call.arguments[0].value = builder_.read(count);
    }
    builder_.call(std::move(call));
    builder_.call({.name = "exit"});
    builder_.endFunction();
  }

 private:
  bool isOutParameter(VariableId parameter) const { return contains(unit_->outParameters, parameter); }

  void call(FunctionId function) {
    ir::Call call{.callee = builder_.address(program_->functions[function].code)};
    for (const VariableId parameter : std::vector(program_->functions[function].parameters)) {
      const ir::Type type = program_->variables[parameter].type;
      ExprId argument = builder_.unknown(type);
      if (const auto typed = arguments_.find(parameter); typed != arguments_.end()) {
        argument = builder_.either(argument, typed->second);
      } else if (type.kind == ir::Type::Pointer || type == ir::kOpaque) {
        // The second parameter of `main` is `argv`, and the third is the environment.
        const char* const owner = call.arguments.size() == 1 ? "$arguments" : "$environment";
        argument = builder_.either(argument, anything_ ? anything_ : builder_.address((*state_)[owner]));
        // A pointer that an entry stores through a `T **` parameter may come back as an argument too.
        if (anything_ && isOutParameter(parameter))
          argument = builder_.either(argument, builder_.address((*state_)["$returned"]));
      }
      call.arguments.push_back({.value = argument});
    }
    // What an entry returns may come back as an argument.
    const VariableId returned = builder_.temporary(program_->pointerType());
    const std::vector<VariableId>& results = program_->functions[function].results;
    const bool escapes =
        anything_ && !results.empty() && program_->variables[results[0]].type.kind == ir::Type::Pointer;
    if (escapes) call.results = {returned};
    builder_.call(std::move(call));
    if (escapes) builder_.store(builder_.address((*state_)["$returned"]), builder_.read(returned), 0);
  }

  ir::NodeId beginLoop() {
    const ir::NodeId top = builder_.label();
    builder_.place(top);
    return top;
  }

  void callInAnyOrder(const std::vector<FunctionId>& functions, ir::NodeId top) {
    for (const FunctionId function : functions) {
      const ir::NodeId yes = builder_.label();
      const ir::NodeId no = builder_.label();
      builder_.branch(builder_.unknown(ir::kInt), yes, no);
      builder_.last().bounded = true;
      builder_.place(yes);
      call(function);
      builder_.flowTo(top);
      builder_.place(no);
    }
  }

  /// Models the memory of a library's unknown callers: one object for each struct type that a parameter
  /// points to, and one for everything else. A parameter that points to a struct may point to its type's
  /// object, into an object that contains such a struct, or to what an entry returned. Any other pointer may
  /// point into all of these and into the external globals.
  void describeCallers(const std::vector<FunctionId>& entries) {
    std::vector<VariableId> objects{builder_.addVariable(Storage::Heap, "<caller's memory>")};
    program_->variables[objects[0]].foreign = true;
    std::map<std::uint64_t, VariableId> byRecord;
    std::erase_if(unit_->pointees, [&](const auto& pointee) {
      return pointee.second.empty() || !contains(entries, program_->variables[pointee.first].function);
    });
    for (const auto& [parameter, records] : unit_->pointees) {
      if (byRecord.contains(records.front())) continue;
      objects.push_back(byRecord[records.front()] =
                            builder_.addVariable(Storage::Heap, "*" + program_->variables[parameter].name));
      program_->variables[objects.back()].records = records;
    }
    for (const VariableId id : program_->variables.ids()) {
      if (program_->variables[id].storage == Storage::Global && isExternal(*program_, id))
        objects.push_back(id);
    }
    program_->variables[(*state_)["$returned"]].selfPointing = false;
    const ExprId returned =
        builder_.load(program_->pointerType(), builder_.address((*state_)["$returned"]), 0);
    for (const VariableId object : objects)
      anything_ = builder_.either(anything_, builder_.within(builder_.address(object)));
    anything_ = builder_.freeze(builder_.either(anything_, returned));
    for (const VariableId object : objects) {
      const ir::Variable& variable = program_->variables[object];
      if (variable.readOnly) continue;
      const bool holdsPointers = variable.type.kind == ir::Type::Pointer || variable.type == ir::kOpaque;
      builder_.store(builder_.address(object), holdsPointers ? anything_ : builder_.unknown(ir::kOpaque), 0);
    }
    for (const auto& [parameter, records] : unit_->pointees) {
      ExprId targets = builder_.either(builder_.address(byRecord[records.front()]), returned);
      for (const VariableId object : objects) {
        if (object == byRecord[records.front()] ||
            !contains(program_->variables[object].records, records.front()))
          continue;
        targets = builder_.either(targets, builder_.within(builder_.address(object)));
      }
      arguments_[parameter] = targets;
    }
  }

  Unit* unit_;
  ir::Program* program_;
  LibraryState* state_;
  ir::Builder builder_;
  std::vector<FunctionId> constructors_;
  /// Any pointer that a library's callers may hold. None if the entry is `main`.
  ExprId anything_;
  std::map<VariableId, ExprId> arguments_;
};

}  // namespace

void addStart(Unit& unit, const Models& models, LibraryState& state, const LinkOptions& options) {
  const std::vector<FunctionId> entries = findEntries(unit.program, options.roots.entry);
  StartBuilder start(unit, state);
  start.initialiseGlobals(models);
  for (const FunctionId handler : findHandlers(unit.program, options.roots.interrupts))
    start.enableInterrupt(handler);
  start.runConstructors();
  if (options.callsUnused) start.mayCall(findUnused(unit.program, entries));
  start.runEntries(entries, !options.roots.entry.empty());
}

void addExecutableStart(Unit& unit, const Models& models, LibraryState& state, const LinkOptions& options) {
  const std::vector<FunctionId> entries = findEntries(unit.program, options.roots.entry);
  if (options.roots.entry.empty() && unit.program.functions[entries.front()].name != "main")
    throw Error(unit.program.source.files[source::FileId(0)].path +
                ":1: there is no main; name a harness with --entry");
  StartBuilder start(unit, state);
  start.initialiseGlobals(models);
  for (const FunctionId handler : findHandlers(unit.program, options.roots.interrupts))
    start.enableInterrupt(handler);
  start.runOnce(entries.front());
}

}  // namespace weft::frontend
