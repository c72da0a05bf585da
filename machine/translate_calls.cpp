// Calls, the primitives of the runtime, and the synchronisation that OpenMP and model files ask for.
#include "machine/translator.h"

namespace weft::machine {

using ir::NodeKind;
using ir::Primitive;

namespace {

constexpr std::array kSetJumps{"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__sigsetjmp_cancel"};
/// Each makes a second process or stack.
constexpr std::array kUnsupportedCalls{"fork", "vfork", "clone", "daemon", "swapcontext", "setcontext"};

}  // namespace

Operand Translator::callRuntime(const char* name, const std::vector<Operand>& arguments) {
  const Operand result = out_.temporary();
  out_.call(addressOf(program_->functions[layout_->executable().runtime.at(name)].code), arguments, {result});
  return result;
}

void Translator::initialiseThreadLocals() {
  for (const ir::VariableId variable : layout_->threadLocals()) {
    if (program_->variables[variable].initial.empty() && !program_->variables[variable].partlyKnown) continue;
    out_.add(VM_COPY, ir::kInt, addressOf(variable), out_.constant(layout_->addressOf(variable)),
             out_.constant(layout_->sizeOf(variable)))
        .flags |= VM_PRIVATE;
  }
}

bool Translator::writingPrimitive(const std::string& name, const std::vector<Operand>& arguments) {
  if (name != "vm_copy" && name != "vm_fill") return false;
  const Operand size = pinned(arguments[2], out_.pointerType(), VM_EVENT);
  observed({}, [&] {
    out_.add(name == "vm_copy" ? VM_COPY : VM_FILL, ir::kInt, arguments[0], arguments[1], size);
  });
  return true;
}

bool Translator::primitive(const std::string& name, const std::vector<Operand>& arguments, Operand result) {
  static const std::map<std::string_view, vm_op> kPlain{
      {"vm_begin", VM_BEGIN},    {"vm_end", VM_END},         {"vm_block", VM_BLOCK},
      {"vm_self", VM_SELF},      {"vm_threads", VM_THREADS}, {"vm_spawn", VM_SPAWN},
      {"vm_finish", VM_FINISH},  {"vm_release", VM_RELEASE}, {"vm_allocate", VM_ALLOCATE},
      {"vm_free", VM_FREE},      {"vm_size", VM_SIZE},       {"vm_long_jump", VM_LONG_JUMP},
      {"vm_unknown", VM_UNKNOWN}};
  static const std::map<std::string_view, vm_status> kStops{{"vm_exit", VM_ENDED},
                                                            {"vm_discard", VM_DISCARDED},
                                                            {"vm_overflow", VM_TOO_LARGE},
                                                            {"vm_refuse", VM_REFUSED}};
  const auto give = [&](Operand operand) { out_.add(VM_MOVE, out_.pointerType(), operand).result = result; };
  if (const auto plain = kPlain.find(name); plain != kPlain.end() || contains(kSetJumps, name)) {
    const vm_op op = plain != kPlain.end() ? plain->second : VM_SET_JUMP;
    out_.add(op, out_.pointerType(), arguments.empty() ? 0 : arguments[0],
             arguments.size() > 1 ? arguments[1] : 0)
        .result = result;
  } else if (kStops.contains(name)) {
    out_.stop(kStops.at(name));
  } else if (name == "vm_choose") {
    give(out_.constant(0));
    when(VM_CHOOSE, ir::kInt, 0, [&] { give(out_.constant(1)); });
  } else if (name == "vm_pin") {
    give(pinned(arguments[0], out_.pointerType(), VM_EVENT));
  } else if (name == "vm_input") {
    give(input(ir::kInt));
  } else if (name == "vm_is_temporal" || name == "vm_room") {
    give(out_.constant(name == "vm_room" ? std::uint64_t{1} << layout_->header().local_bits
                                         : std::uint64_t{property_->isTemporal()}));
  } else if (name == "vm_initialise_thread_locals") {
    initialiseThreadLocals();
  } else {
    return writingPrimitive(name, arguments);
  }
  return true;
}

void Translator::call() {
  const ir::Call& it = program_->calls[node().call];
  std::vector<Operand> arguments;
  std::vector<Operand> results;
  for (const ir::Argument& argument : it.arguments)
    arguments.push_back(argument.value ? value(argument.value) : 0);
  for (const ir::VariableId result : it.results) results.push_back(out_.registerOf(result));
  const ir::FunctionId callee = program_->functionAt(it.callee);
  if (callee && runtime_.contains(callee) &&
      primitive(program_->functions[callee].name, arguments, results.empty() ? 0 : results[0]))
    return;
  out_.call(value(it.callee), arguments, results);
  if (it.outer) out_.last().flags |= VM_LENIENT;
}

void Translator::libraryCall() {
  const std::string& name = program_->calls[node().call].name;
  const bool counts = property_->asserts && node().violation &&
                      (!property_->only || property_->only == program_->source.whole(node().statement));
  if (counts || contains(property_->violations, name)) out_.stop(VM_FAILED);
  if (node().violation) out_.stop(VM_ENDED);
  if (contains(kUnsupportedCalls, name)) refuse(name + "(), which makes another process or stack");
}

void Translator::spawn() {
  const ir::Call& it = program_->calls[node().call];
  if (node().many) {
    refuse(it.outer ? program_->calls[it.outer].name + "(), whose callback may run at any time"
                    : "an interrupt handler, or OpenMP other than sections");
    return;
  }
  // A section gets the frame of its parent.
  const Operand argument = !it.outer ? out_.compute(VM_LOCAL, out_.pointerType())
                                     : (it.arguments.empty() ? 0 : value(it.arguments[0].value));
  const Operand thread = callRuntime("spawn_of_model", {value(it.callee), argument});
  out_.add(VM_MOVE, out_.pointerType(), thread).result = out_.registerOf(at(it.handle).variable());
}

void Translator::synchronise() {
  const bool takes =
      node().kind == NodeKind::Lock || node().kind == NodeKind::Wait || node().kind == NodeKind::Receive;
  const std::string name = node().call ? program_->calls[node().call].name + "()" : "an OpenMP barrier";
  const Operand givesUp = out_.constant(node().tentative ? 1 : 0);
  Operand result = 0;
  switch (node().primitive) {
    case Primitive::Atomic: out_.add(takes ? VM_BEGIN : VM_END, ir::kInt); break;
    case Primitive::Mutex:
    case Primitive::ReadLock: {
      const char* const locks =
          node().primitive == Primitive::Mutex ? "lock_for_writing" : "lock_for_reading";
      result = callRuntime(takes ? locks : "pthread_rwlock_unlock",
                           {callRuntime("lock_of_model", {value(node().address)}), givesUp});
      break;
    }
    case Primitive::Stream:
      // What comes from outside the program is taken to come.
      if (layout_->executable().hasOpaqueChannels)
        refuse(name + ", in a program that uses its pipes or sockets with fcntl, poll, dup or the like");
      result = out_.compute(VM_UNKNOWN, ir::kInt);
      break;
    case Primitive::Semaphore:
    case Primitive::Queue:
      // Only a model file describes a plain counter. The bundled models use one to stand for more.
      if (layout_->executable().ofModelFiles.contains(node().call)) {
        result = callRuntime(takes ? "take_unit" : "sem_post", {value(node().address), givesUp});
        break;
      }
      [[fallthrough]];
    default: refuse(name + ", which waits or wakes by rules that are not modelled");
  }
  if (node().result) assign(node().result, result);
}

}  // namespace weft::machine
