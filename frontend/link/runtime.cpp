#include "frontend/link/runtime.h"

#include "frontend/library/bundled.h"
#include "frontend/single_file/flatten.h"

namespace weft::frontend {
namespace {

constexpr const char* kRuntimePath = "/<weft>/runtime.c";
constexpr std::array kChannelMakers{"pipe", "pipe2", "socketpair", "eventfd", "mq_open"};
/// These use a descriptor in a way that channels.c does not know.
constexpr std::array kOtherUsesOfChannels{
    "fcntl",      "fcntl64",   "ioctl",      "dup",        "dup2",      "dup3",      "fdopen",
    "poll",       "ppoll",     "select",     "pselect",    "epoll_ctl", "readv",     "writev",
    "recvfrom",   "recvmsg",   "sendto",     "sendmsg",    "shutdown",  "splice",    "dprintf",
    "setsockopt", "mq_notify", "mq_setattr", "mq_getattr", "event_new", "event_set", "event_assign"};

}  // namespace

Runtime::Runtime(const std::vector<Unit>& units, const Models& models) {
  for (const Unit& unit : units) {
    for (const ir::Function& function : unit.program.functions) {
      if (!function.entry) imported_.insert(function.name);
    }
  }
  const auto isImported = [&](const char* name) { return imported_.contains(name); };
  const bool hasChannels = std::ranges::any_of(kChannelMakers, isImported);
  made_.hasOpaqueChannels = hasChannels && std::ranges::any_of(kOtherUsesOfChannels, isImported);
  std::vector parts{"primitives.c", "memory.c", "process.c", "threads.c", "locks.c"};
  if (hasChannels && !made_.hasOpaqueChannels) parts.push_back("channels.c");
  if (models.find("xTaskCreate") != nullptr) parts.push_back("freertos.c");
  for (const char* part : parts) text_ += bundledFiles().at(part);
}

CompileJob Runtime::jobLike(const CompileJob& job) const {
  CompileJob made = jobForFlatText(job, text_);
  made.path = kRuntimePath;
  made.outlinesNumbers = false;
  made.flags.insert(made.flags.end(), {"-std=gnu11", "-ffreestanding", "-fno-pack-struct"});
  if (imported_.contains("pthread_cancel")) made.flags.emplace_back("-DCANCELS");
  return made;
}

ir::FunctionId Runtime::find(std::string_view name) const {
  // A builtin cannot be defined under its own name.
  for (const std::string_view prefix : {"__builtin_", "__atomic_"}) {
    if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
  }
  const auto found = made_.runtime.find(std::string(name));
  return found == made_.runtime.end() ? ir::FunctionId() : found->second;
}

void Runtime::bind(ir::Program& program, const Models& models) {
  for (const ir::FunctionId id : program.functions.ids()) {
    const ir::Function& function = program.functions[id];
    const source::FileId file =
        function.statement ? program.source.statements[function.statement].file : source::FileId();
    if (!file || program.source.files[file].path != kRuntimePath) continue;
    made_.runtime.emplace(function.name, id);
    // Only a function with text can be overridden.
    program.functions[id].statement = {};
  }
  dropOverriddenBodies(program, models);
  for (ir::Expr& expression : program.expressions) {
    if (expression.op != ir::Op::Address ||
        program.variables[expression.variable()].storage != ir::Storage::Code)
      continue;
    const ir::Function& function = program.functions[program.variables[expression.variable()].function];
    const ir::FunctionId own = function.entry ? ir::FunctionId() : find(function.name);
    const Model* model = own ? models.find(function.name) : nullptr;
    // Without a model, the analysis does not know the function either, and the name may mean something else.
    const bool isKnown =
        model != nullptr ? model->origin != ModelOrigin::File : function.name.starts_with("__builtin_");
    if (own && isKnown) expression.number = program.functions[own].code.index();
  }
  ir::Builder builder(program);
  for (const ir::CallId id : program.calls.ids()) {
    ir::Call& call = program.calls[id];
    const Model* model = models.find(call.name);
    if (model != nullptr && model->origin == ModelOrigin::File) made_.ofModelFiles.insert(id);
    if (const ir::FunctionId own = call.callee ? ir::FunctionId() : find(call.name))
      call.callee = builder.address(program.functions[own].code);
  }
}

ir::Executable Runtime::finish(ir::Program program, const NonLocalFlow& flow, LibraryState& state) {
  ir::Builder builder(program);
  for (const ir::NodeId point :
       imported_.contains("pthread_cancel") ? flow.cancellationPoints : std::vector<ir::NodeId>()) {
    const ir::NodeId next = builder.replace(point);
    builder.call({.callee = builder.address(program.functions[find("pthread_testcancel")].code)});
    builder.flowTo(next);
  }
  // The models and the runtime must set the same `errno`. Where nothing reads it, it would only add states.
  const ir::VariableId ofModels = state["$$errno"];
  ir::VariableId ofRuntime;
  for (const ir::VariableId id : program.variables.ids()) {
    if (program.variables[id].name == "runtime_errno") ofRuntime = id;
  }
  const bool isRead = imported_.contains("__errno_location");
  for (ir::Expr& expression : program.expressions) {
    if (expression.op == ir::Op::Address && expression.variable() == (isRead ? ofModels : ofRuntime))
      expression.number = (isRead ? ofRuntime : ofModels).index();
  }
  made_.program = std::move(program);
  return std::move(made_);
}

}  // namespace weft::frontend
