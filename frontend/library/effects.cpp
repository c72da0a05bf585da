#include "frontend/library/effects.h"

#include <algorithm>
#include <span>

namespace weft::frontend {

using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::Primitive;
using ir::Storage;

namespace {

constexpr std::int64_t kWord = 8;
/// How many arguments a callback is passed where the model says `all(...)`. A function with more parameters
/// than that is not given the rest. The value is a judgement: callbacks rarely take more than a few.
constexpr std::size_t kCallbackParameters = 8;

/// The leaves of a struct, with the gaps between them, if it fits into `size` bytes.
std::vector<ir::Leaf> cover(const std::vector<ir::Leaf>& leaves, std::int64_t size) {
  if (leaves.empty() || leaves.back().offset + leaves.back().size > size) return {};
  std::vector<ir::Leaf> pieces;
  std::int64_t end = 0;
  for (const ir::Leaf& leaf : leaves) {
    if (leaf.offset > end) pieces.push_back({end, leaf.offset - end, ir::kOpaque});
    pieces.push_back(leaf);
    end = leaf.offset + leaf.size;
  }
  if (size > end) pieces.push_back({end, size - end, ir::kOpaque});
  return pieces;
}

Primitive primitiveOf(const Effect& effect) {
  if (effect.verb == Verb::Sends || effect.verb == Verb::Receives)
    return effect.is("stream") ? Primitive::Stream : Primitive::Queue;
  if (effect.verb == Verb::Synchronises) return Primitive::Opaque;
  if (effect.is("shared")) return Primitive::ReadLock;
  if (effect.is("atomic")) return Primitive::Atomic;
  if (effect.is("condition")) return Primitive::Condition;
  if (effect.is("barrier")) return Primitive::Barrier;
  return effect.verb == Verb::Locks || effect.verb == Verb::Unlocks ? Primitive::Mutex : Primitive::Semaphore;
}

ExprId withoutCasts(const ir::Program& program, ExprId pointer) {
  while (program.expressions[pointer].op == Op::Cast || program.expressions[pointer].op == Op::Decay) {
    pointer = program.expressions[pointer].operands[0];
  }
  return pointer;
}

/// The string literal that `pointer` is, in quotes; or null.
const std::string* literalAt(const ir::Program& program, ExprId pointer) {
  const ir::Expr& core = program.expressions[withoutCasts(program, pointer)];
  const bool literal =
      core.op == Op::Address && program.variables[core.variable()].storage == Storage::Literal;
  return literal ? &program.variables[core.variable()].name : nullptr;
}

/// Whether `pointer` is a string literal, null, or a mark such as `SIG_IGN`: no dependence goes through
/// these.
bool isInert(const ir::Program& program, ExprId pointer) {
  // No device has its registers in the first page.
  constexpr std::int64_t kPage = 4096;
  const ir::Expr& core = program.expressions[withoutCasts(program, pointer)];
  const bool isDevice =
      core.type.kind == ir::Type::Pointer && core.number >= kPage && core.number != ir::wrap(-1, core.type);
  return (core.op == Op::Constant && !isDevice) || literalAt(program, pointer) != nullptr;
}

}  // namespace

void EffectBuilder::build(ir::CallId call, const Model& model) {
  id_ = call;
  call_ = program().calls[call];
  program().calls[call].results.clear();
  builder_->setCall(call);
  start_ = builder_->add({.kind = NodeKind::Library, .strict = true});
  unknown_ = model.isDefault;
  if (allocator_ && model.mayAllocate()) {
    const ir::VariableId block = builder_->temporary(program().pointerType());
    builder_->call({.callee = builder_->address(program().functions[allocator_].code),
                    .results = {block},
                    .outer = id_});
    allocated_ = builder_->read(block);
  }
  if (unknown_) applyRoles();
  for (const Effect& effect : model.effects) {
    if (use_->allows(effect.guard, call_)) apply(effect);
  }
  for (const NodeId id : unknown_ || call_.name == "asm"
                             ? IdRange<NodeId>(start_.index(), program().nodes.size())
                             : IdRange<NodeId>())
    program().nodes[id].ofUnknownCode = true;
  for (const ir::VariableId result : call_.results) {
    const ir::Type type = program().variables[result].type;
    if (!result_ && type.kind == ir::Type::Pointer) result_ = site({.kind = Term::Owned});
    if (unknown_ && type.kind == ir::Type::Pointer) {
      store({keptMemory()}, some(ir::kOpaque), false);
      result_ = builder_->either(result_, keptMemory());
    }
    const bool exact = exact_ || (result_ && program().expressions[result_].op == Op::Allocate);
    builder_->assign(result, builder_->cast(type, exact ? result_ : builder_->either(result_, some(type))));
  }
  if (call_.noReturn && !std::ranges::any_of(model.effects, [](const Effect& effect) {
        return (effect.verb == Verb::Halts && !effect.is("maybe")) || effect.verb == Verb::Jumps ||
               effect.verb == Verb::ExitsThread;
      })) {
    halt();
  }
  builder_->setCall({});
}

void EffectBuilder::learn(ExprId value) { inputs_ = builder_->unknown(ir::kOpaque, inputs_, value); }

template <class Action>
void EffectBuilder::when(ExprId condition, const Action& action) {
  if (!condition) {
    action();
    return;
  }
  const NodeId yes = builder_->label();
  const NodeId end = builder_->label();
  builder_->branch(condition, yes, end);
  builder_->place(yes);
  action();
  builder_->place(end);
}

// The recursion below is bounded: the parser limits the depth of terms.
ExprId EffectBuilder::site(const Term& term) {
  if (const auto known = sites_.find(term.kind); known != sites_.end()) return known->second;
  if (term.kind == Term::Owned) {
    const ir::VariableId owned = state_->owned(*builder_, call_.name);
    program().variables[owned].ofUnknownCode |= unknown_;
    return sites_[term.kind] = builder_->within(builder_->address(owned));
  }
  const ir::VariableId object = builder_->addVariable(
      term.kind == Term::NewChannel ? Storage::Channel : Storage::Heap, call_.name + "()");
  const ExprId size = term.operands.empty() ? ExprId() : value(term.operands[0]);
  program().variables[object].size = std::max<std::int64_t>(program().constantOf(size).value_or(0), 0);
  const ExprId fresh = builder_->make(Op::Allocate, program().pointerType(), {size, inputs_}, object.index());
  if (term.kind == Term::NewChannel) store({builder_->address((*state_)["$channels"]), kWord}, fresh, false);
  return sites_[term.kind] = builder_->either(fresh, term.kind == Term::New ? allocated_ : ExprId());
}

/// The channel that a name opens, as in `mq_open`. Equal string literals, or equal states, give the same
/// channel. A computed name may give any channel.
ExprId EffectBuilder::named(const Term& name) {
  const std::string* literal = name.kind == Term::State ? &name.name : literalAt(program(), value(name));
  const ir::VariableId channel = (*state_)["$named " + (literal != nullptr ? *literal : "")];
  program().variables[channel].storage = Storage::Channel;
  const ExprId all = builder_->address((*state_)["$channels"]);
  store({all, kWord}, builder_->address(channel), false);
  return literal != nullptr ? builder_->address(channel)
                            : builder_->load(program().pointerType(), all, kWord);
}

ExprId EffectBuilder::stream(ExprId descriptor, std::int64_t offset) {
  if (const auto number = program().constantOf(descriptor)) {
    descriptor = builder_->address((*state_)[*number == 1 || *number == 2 ? "$console" : "$files"]);
  }
  // dup2 may have put any descriptor in the place of another.
  if (use_->fills("$redirected")) {
    descriptor = builder_->either(
        descriptor, builder_->load(ir::kOpaque, builder_->address((*state_)["$redirected"]), kWord));
  }
  const ExprId state = builder_->make(Op::Descriptor, program().pointerType(), {descriptor}, offset);
  // `fputs_unlocked` and its kin have the models of the plain functions, but do not take the stream's lock.
  if (offset == 0 && call_.name.ends_with("_unlocked"))
    builder_->add({.kind = NodeKind::Claim, .address = state});
  return state;
}

ExprId EffectBuilder::value(const Term& term) {
  const auto operand = [&](std::size_t index) { return value(term.operands[index]); };
  const auto position = static_cast<std::size_t>(term.number);
  ExprId all;
  switch (term.kind) {
    case Term::Parameter:
      return position < call_.arguments.size() ? call_.arguments[position].value
                                               : builder_->constant(ir::kInt, 0);
    case Term::Rest:
      for (std::size_t index = position; index < call_.arguments.size(); ++index) {
        if (!isInert(program(), call_.arguments[index].value))
          all = builder_->either(all, call_.arguments[index].value);
      }
      return all ? all : builder_->constant(ir::kInt, 0);
    case Term::Number: return builder_->constant(ir::kInt, term.number);
    case Term::State: return builder_->address((*state_)[term.name]);
    case Term::Named: return named(term.operands[0]);
    case Term::Result: return result_ ? result_ : some(ir::kInt);
    case Term::New:
    case Term::NewChannel:
    case Term::Owned: return site(term);
    case Term::Element:
    case Term::Bytes:
      for (const Memory& part : memory(term)) all = builder_->either(all, load(part, true));
      return all ? all : builder_->constant(ir::kInt, 0);
    case Term::Product: {
      const auto left = program().constantOf(operand(0));
      const auto right = program().constantOf(operand(1));
      std::int64_t product = 0;
      if (!left || !right || __builtin_mul_overflow(*left, *right, &product)) return some(ir::kInt);
      return builder_->constant({ir::Type::Signed, 64}, product);
    }
    case Term::Sum: {
      const Term& step = term.operands[1];
      const bool strided = step.kind == Term::Product && step.operands[0].kind == Term::Any;
      const auto bytes = program().constantOf(value(strided ? step.operands[1] : step));
      if (!bytes) {
        // The pointer may stand on either side of a number.
        all = operand(0);
        return builder_->within(program().constantOf(all) ? operand(1) : all);
      }
      return strided
                 ? builder_->make(Op::Index, program().pointerType(), {operand(0), some(ir::kInt)}, *bytes)
                 : builder_->offset(operand(0), *bytes);
    }
    case Term::Either: all = operand(0); return builder_->either(all, operand(1));
    case Term::Within: return builder_->within(operand(0));
    case Term::All:
      all = operand(0);
      return isInert(program(), all) ? all : builder_->make(Op::Reachable, program().pointerType(), {all});
    case Term::Stream: return stream(operand(0), 0);
    default: return some(ir::kInt);
  }
}

std::vector<EffectBuilder::Memory> EffectBuilder::memory(const Term& term) {
  const Term& base = term.operands[0];
  std::vector<Memory> parts;
  if (base.kind == Term::Parameter || base.kind == Term::Rest) {
    for (auto index = static_cast<std::size_t>(base.number); index < call_.arguments.size(); ++index) {
      const ir::Argument& argument = call_.arguments[index];
      if (base.kind == Term::Parameter || builder_->typeOf(argument.value).kind == ir::Type::Pointer) {
        parts.push_back({argument.value, argument.elementSize, &argument});
      }
      if (base.kind == Term::Parameter) break;
    }
  } else {
    parts.push_back({value(base), base.name.starts_with('$') ? kWord : 0});
  }
  const auto length = term.operands.size() > 1 ? program().constantOf(value(term.operands[1])) : std::nullopt;
  std::erase_if(parts, [&](const Memory& part) { return length == 0 || isInert(program(), part.address); });
  for (Memory& part : parts) {
    if (term.kind != Term::Bytes) continue;
    part.size = term.operands.size() > 1 && !length ? ir::kRunTimeSize
                                                    : std::max<std::int64_t>(length.value_or(0), 0);
  }
  return parts;
}

ExprId EffectBuilder::load(const Memory& memory, bool strict) {
  const ExprId loaded = builder_->load(ir::kOpaque, memory.address, memory.size);
  builder_->last().strict = strict && !program().isLibraryState(memory.address);
  return loaded;
}

void EffectBuilder::store(const Memory& memory, ExprId value, bool surely) {
  builder_->store(memory.address, value, memory.size);
  builder_->last().partial |= !surely;
}

ir::Call EffectBuilder::invocation(const Term& term) {
  ir::Call callback{.callee = value(term.operands[0]), .outer = id_};
  for (const Term& operand : std::span(term.operands).subspan(1)) {
    const bool repeated = operand.kind == Term::All && operand.operands[0].kind == Term::Rest;
    callback.arguments.resize(callback.arguments.size() + (repeated ? kCallbackParameters : 1),
                              {.value = builder_->freeze(value(operand))});
  }
  if (term.operands[0].kind == Term::Parameter) flow_->takesCallbacks.insert(id_);
  return callback;
}

void EffectBuilder::access(const Effect& effect) {
  const std::vector<Memory> parts = memory(effect.terms[0]);
  const auto mark = [&] { builder_->last().isVolatile = builder_->last().atomic = effect.is("atomically"); };
  for (const Memory& part :
       effect.verb == Verb::Reads || effect.verb == Verb::Updates ? parts : std::vector<Memory>()) {
    const ExprId loaded = load(part, true);
    mark();
    learn(loaded);
  }
  if (effect.verb == Verb::Reads || parts.empty()) return;
  ExprId stored = effect.terms.size() > 1 ? value(effect.terms[1]) : ExprId();
  const bool zeroes = effect.verb == Verb::Sets && program().constantOf(stored) == 0;
  const bool exact = stored && effect.is("exactly");
  if (!zeroes && !exact) stored = builder_->either(stored, some(ir::kOpaque));
  for (const Memory& part : parts) {
    store(part, stored, effect.verb == Verb::Sets);
    mark();
  }
}

void EffectBuilder::copy(const Effect& effect) {
  const std::vector<Memory> sources = memory(effect.terms[0]);
  for (const Memory& to : memory(effect.terms[1])) {
    std::vector<ir::Leaf> pieces;
    for (const Memory& end : {to, sources.empty() ? to : sources[0]}) {
      if (pieces.empty() && end.argument != nullptr) pieces = cover(end.argument->pointee, to.size);
    }
    if (pieces.empty()) pieces = {{0, to.size, ir::kOpaque}};
    std::vector<ExprId> values;
    values.reserve(pieces.size());
    for (const ir::Leaf& piece : pieces) {
      values.push_back(sources.empty()
                           ? some(ir::kOpaque)
                           : load({builder_->offset(sources[0].address, piece.offset), piece.size}, false));
      builder_->last().blockCopy |= !sources.empty();
    }
    for (std::size_t index = 0; index < pieces.size(); ++index) {
      store({builder_->offset(to.address, pieces[index].offset), pieces[index].size}, values[index], true);
      builder_->last().blockCopy = true;
    }
  }
}

void EffectBuilder::print(const Effect& effect) {
  const std::string* format = literalAt(program(), value(effect.terms[0]));
  const std::string conversions = format != nullptr ? conversionsIn(*format) : use_->conversions();
  if (contains(conversions, 'm')) learn(load({builder_->address((*state_)["$$errno"]), 4}, false));
  for (const Term& operand : effect.terms) {
    for (const Memory& part : memory({.kind = Term::Element, .operands = {operand}})) {
      // A format from outside may have `%n` too, which explains a pointer to an integer.
      const bool mayCount =
          format == nullptr && part.size > 1 && part.argument != nullptr && part.argument->pointee.empty();
      const bool counts = (contains(conversions, 'n') || mayCount) && &operand != effect.terms.data();
      const bool wide = part.size == 4;
      if (part.size == 0 || wide) learn(load({part.address}, true));
      if (counts) store(part, some(ir::kOpaque), false);
    }
  }
}

/// Permutes an array, as `qsort` does. If the model gives it as `p[count * size]`, elements move whole, so a
/// pointer in one field never moves to another.
void EffectBuilder::shuffle(const Term& array) {
  // A larger element is moved as one block, which mixes the pointers of its fields. The value is a judgement:
  // each word costs a load and a store.
  constexpr std::int64_t kLargestElement = 512;
  const bool sized = array.operands.size() > 1 && array.operands[1].kind == Term::Product;
  const std::int64_t size =
      sized ? program().constantOf(value(array.operands[1].operands[1])).value_or(0) : 0;
  const std::int64_t word = program().pointerBits / 8;
  const bool byField = size > 0 && size <= kLargestElement;
  for (const Memory& part : memory(array)) {
    const ExprId moved = load(part, false);
    store(part, builder_->either(byField ? ExprId() : moved, builder_->unknown(ir::kOpaque, inputs_, moved)),
          false);
    for (std::int64_t offset = 0; byField && size % word == 0 && offset < size; offset += word) {
      const auto field = [&] {
        const ExprId element =
            builder_->make(Op::Index, program().pointerType(), {part.address, some(ir::kInt)}, size);
        return Memory{builder_->offset(element, offset), word};
      };
      store(field(), load(field(), false), false);
    }
  }
}

void EffectBuilder::repeat(const Effect& effect) {
  const Term& callee = effect.terms[0].operands[0];
  if (const std::string* state = callee.loadedState(); state != nullptr && !use_->fills(*state)) return;
  if (callee.kind != Term::Element && isInert(program(), value(callee))) return;
  const ir::VariableId seen = builder_->temporary(ir::kOpaque);
  builder_->assign(seen, some(ir::kOpaque));
  inputs_ = builder_->read(seen);
  const NodeId top = builder_->label();
  builder_->place(top);
  when(some(ir::kInt), [&] {
    program().nodes[NodeId(program().nodes.size() - 1)].bounded = true;
    ir::Call callback = invocation(effect.terms[0]);
    const ir::VariableId answer = builder_->temporary(ir::kOpaque);
    callback.results = {answer};
    builder_->call(std::move(callback));
    learn(builder_->read(answer));
    if (effect.terms.size() > 1) shuffle(effect.terms[1]);
    builder_->assign(seen, some(ir::kOpaque));
    builder_->flowTo(top);
  });
  inputs_ = builder_->read(seen);
}

void EffectBuilder::once(const Effect& effect) {
  const ExprId control = value(effect.terms[0]);
  const ExprId done = builder_->offset(control, 1);
  const ir::Type byte{ir::Type::Unsigned, 8};
  builder_->synchronise(NodeKind::Lock, Primitive::Mutex, control);
  when(builder_->make(Op::Equal, ir::kInt, {builder_->load(byte, done, 1), builder_->constant(byte, 0)}),
       [&] {
         builder_->call(invocation(effect.terms[1]));
         builder_->store(done, builder_->constant(byte, 1), 1);
       });
  builder_->synchronise(NodeKind::Unlock, Primitive::Mutex, control);
}

void EffectBuilder::claim(const Effect& effect) {
  for (const Memory& part : memory(effect.terms[0]))
    builder_->add({.kind = NodeKind::Claim,
                   .relocates = effect.is("moving"),
                   .address = part.address,
                   .size = part.size});
}

/// As the C library's macro does, it calls `__assert_fail` if the value is zero.
void EffectBuilder::assertion(const Effect& effect) {
  const ExprId holds = value(effect.terms[0]);
  when(builder_->make(Op::Equal, ir::kInt, {holds, builder_->constant(builder_->typeOf(holds), 0)}), [&] {
    EffectBuilder(*builder_, *state_, *flow_, *use_, *models_)
        .build(program().calls.add({.name = "__assert_fail"}), *models_->find("__assert_fail"));
    builder_->setCall(id_);
  });
}

/// A pointer into the memory that this unmodelled function may return on every call, like a static buffer.
ExprId EffectBuilder::keptMemory() { return builder_->within(builder_->address(state_->keptBy(call_.name))); }

/// Unknown code may wait on, take or release a lock that it is given, join a thread, and fill in a pointer.
void EffectBuilder::applyRoles() {
  for (const ir::Argument& argument : call_.arguments) {
    if (argument.role == ir::Argument::Plain || isInert(program(), argument.value)) continue;
    const auto mayJoin = [&](ExprId handle) {
      when(some(ir::kInt), [&] { builder_->add({.kind = NodeKind::Join, .value = handle}); });
    };
    const auto mayLock = [&](ExprId lock) {
      synchronise(NodeKind::Wait, {.verb = Verb::Synchronises}, lock);
    };
    switch (argument.role) {
      case ir::Argument::PointerToPointer:
        store({argument.value, argument.elementSize}, keptMemory(), false);
        break;
      case ir::Argument::Lock: mayLock(argument.value); break;
      case ir::Argument::Thread: mayJoin(argument.value); break;
      // A struct with a thread's handle, such as a pool, often has a lock too.
      case ir::Argument::HolderOfThread:
        mayJoin(load({builder_->make(Op::Reachable, program().pointerType(), {argument.value})}, false));
        [[fallthrough]];
      default: mayLock(builder_->within(argument.value));
    }
  }
}

void EffectBuilder::halt() {
  builder_->add({.kind = NodeKind::Halt});
  builder_->stop();
}

void EffectBuilder::raise() {
  flow_->throws.push_back(builder_->add({.value = inputs_}));
  builder_->stop();
}

void EffectBuilder::setJump(const Effect& effect) {
  store({value(effect.terms[0]), kWord}, some(ir::kOpaque), true);
  const ir::VariableId returned = builder_->temporary(ir::kInt);
  const NodeId end = builder_->label();
  builder_->assign(returned, builder_->constant(ir::kInt, 0));
  builder_->flowTo(end);
  flow_->landings.push_back(builder_->add({}));
  const ExprId flag = builder_->address((*state_)["$$unwinding"]);
  builder_->assign(returned, builder_->unknown(ir::kInt, builder_->load(ir::kInt, flag, 4)));
  builder_->store(flag, builder_->constant(ir::kInt, 0), 4);
  builder_->place(end);
  result_ = builder_->read(returned);
  exact_ = true;
}

void EffectBuilder::spawn(const Effect& effect) {
  ir::Call start = invocation(effect.terms[0]);
  if (isInert(program(), start.callee)) return;
  const ExprId handle = start.handle = builder_->address(builder_->addVariable(Storage::Thread, ""));
  builder_->add({.kind = NodeKind::Spawn,
                 .many = effect.is("many"),
                 .call = program().calls.add(std::move(start)),
                 .value = inputs_});
  for (const Memory& part : effect.terms.size() > 1 ? memory(effect.terms[1]) : std::vector<Memory>())
    store(part, handle, true);
}

void EffectBuilder::join(const Effect& effect) {
  const ExprId handle = value(effect.terms[0]);
  const ir::VariableId returned = builder_->temporary(program().pointerType());
  builder_->add({.kind = NodeKind::Join, .tentative = effect.is("try"), .result = returned, .value = handle});
  for (const Memory& part : effect.terms.size() > 1 ? memory(effect.terms[1]) : std::vector<Memory>()) {
    const ExprId passed = load({builder_->address((*state_)["$exit_values"]), kWord}, false);
    const bool surely = !effect.is("try") && program().expressions[part.address].op == Op::Address;
    store(part, builder_->either(builder_->read(returned), passed), surely);
  }
  if (effect.is("try")) learn(builder_->read(returned));
}

void EffectBuilder::synchronise(NodeKind kind, const Effect& effect, ExprId address) {
  const ExprId before = inputs_;
  builder_->synchronise(kind, primitiveOf(effect), address);
  const bool tells =
      effect.is("try") || effect.is("stream") || effect.is("barrier") || effect.verb == Verb::Synchronises;
  const ir::VariableId outcome = tells ? builder_->temporary(ir::kInt) : ir::VariableId();
  ir::Node& node = builder_->last();
  node.value = before;
  node.tentative = effect.is("try");
  node.many = effect.is("all");
  node.result = outcome;
  if (tells) learn(builder_->read(outcome));
}

void EffectBuilder::transfer(const Effect& effect) {
  const ExprId channel = value(effect.terms[0]);
  const ExprId level = effect.is("stream") ? stream(channel, 0) : channel;
  const ExprId payload = effect.is("stream") ? stream(channel, ir::kPayloadOffset)
                                             : builder_->offset(channel, ir::kPayloadOffset);
  if (effect.verb == Verb::Sends) {
    if (effect.terms[1].kind == Term::Bytes && effect.terms[1].operands.size() > 1) {
      program().calls[id_].sentBytes = program().constantOf(value(effect.terms[1].operands[1])).value_or(0);
    }
    // Store the message before the `Send` that lets a receiver proceed.
    store({payload, kWord}, builder_->either(value(effect.terms[1]), inputs_), false);
    synchronise(NodeKind::Send, effect, level);
    return;
  }
  synchronise(NodeKind::Receive, effect, level);
  const ExprId message = load({payload, kWord}, false);
  // Which message comes depends on the other sends and receives.
  const ExprId turn = builder_->unknown(ir::kOpaque, inputs_, load({level, 1}, false));
  if (effect.terms.size() == 1) {
    result_ = builder_->either(message, turn);
    return;
  }
  for (const Memory& part : memory(effect.terms[1])) store(part, builder_->either(message, turn), false);
}

void EffectBuilder::apply(const Effect& effect) {
  switch (effect.verb) {
    case Verb::Reads:
    case Verb::Writes:
    case Verb::Sets:
    case Verb::Updates: access(effect); break;
    case Verb::Copies: copy(effect); break;
    case Verb::Prints: print(effect); break;
    case Verb::Returns: result_ = value(effect.terms[0]); break;
    case Verb::Fails: store({builder_->address((*state_)["$$errno"]), 4}, some(ir::kInt), false); break;
    case Verb::Calls: builder_->call(invocation(effect.terms[0])); break;
    case Verb::Repeats: repeat(effect); break;
    case Verb::Once: once(effect); break;
    case Verb::Halts: when(effect.is("maybe") ? some(ir::kInt) : ExprId(), [&] { halt(); }); break;
    case Verb::Violates: program().nodes[start_].violation = true; break;
    case Verb::Assumes: {
      const ExprId holds = value(effect.terms[0]);
      when(builder_->make(Op::Equal, ir::kInt, {holds, builder_->constant(builder_->typeOf(holds), 0)}),
           [&] { halt(); });
      break;
    }
    case Verb::Asserts: assertion(effect); break;
    case Verb::ExitsThread:
      flow_->exitsThread = true;
      if (!effect.terms.empty())
        store({builder_->address((*state_)["$exit_values"]), kWord}, value(effect.terms[0]), false);
      raise();
      break;
    case Verb::SetsJump: setJump(effect); break;
    case Verb::Jumps:
      learn(load({value(effect.terms[0]), kWord}, true));
      raise();
      break;
    case Verb::Cancels:
      flow_->cancels = true;
      store({builder_->address((*state_)["$cancelled"]), 4}, some(ir::kInt), false);
      break;
    case Verb::Cancellable: flow_->cancellationPoints.push_back(builder_->add({})); break;
    case Verb::Spawns: spawn(effect); break;
    case Verb::Joins: join(effect); break;
    case Verb::Locks: synchronise(NodeKind::Lock, effect, value(effect.terms[0])); break;
    case Verb::Unlocks: synchronise(NodeKind::Unlock, effect, value(effect.terms[0])); break;
    case Verb::Waits: synchronise(NodeKind::Wait, effect, value(effect.terms[0])); break;
    case Verb::Posts: synchronise(NodeKind::Post, effect, value(effect.terms[0])); break;
    case Verb::Sends:
    case Verb::Receives: transfer(effect); break;
    case Verb::Polls:
      // What is watched, and whether a timer is set, decide if the wait ends.
      learn(load({builder_->address(program().files)}, false));
      synchronise(NodeKind::Wait, {.verb = Verb::Receives, .qualifiers = {"stream"}},
                  stream(builder_->load(ir::kOpaque, builder_->address((*state_)["$channels"]), kWord), 0));
      learn(load({builder_->address(program().files)}, false));
      break;
    case Verb::Fences: builder_->add({.kind = NodeKind::Fence}); break;
    case Verb::Synchronises: synchronise(NodeKind::Wait, effect, value(effect.terms[0])); break;
    case Verb::Claims: claim(effect); break;
    case Verb::Notes:
      program().assumptions.push_back(
          {builder_->statement(), call_.name + "() " + effect.text, builder_->function()});
      break;
  }
}

}  // namespace weft::frontend
