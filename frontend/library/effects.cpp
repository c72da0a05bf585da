#include "frontend/library/effects.h"

#include <algorithm>

#include "frontend/library/literals.h"

namespace weft::frontend {

using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;

namespace {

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

}  // namespace

void EffectBuilder::build(ir::CallId call, const Model& model, const Prototype* prototype) {
  id_ = call;
  prototype_ = prototype;
  call_ = program().calls[call];
  program().calls[call].results.clear();
  builder_->setCall(call);
  start_ = builder_->add({.kind = NodeKind::Library, .strict = true});
  unknown_ = model.isOfUnknownCode;
  if (allocator_ && model.mayAllocate()) {
    const ir::VariableId block = builder_->temporary(program().pointerType());
    builder_->call({.callee = builder_->address(program().functions[allocator_].code),
                    .results = {block},
                    .outer = id_});
    allocated_ = builder_->read(block);
  }
  if (unknown_ && call_.purity == ir::Call::Impure) applyRoles();
  for (const Effect& effect : model.effects) {
    if (use_->allows(effect.guard, call_)) apply(effect);
  }
  while (!loops_.empty()) endLoop(pop(loops_), [] {});
  for (const NodeId id :
       unknown_ ? IdRange<NodeId>(start_.index(), program().nodes.size()) : IdRange<NodeId>())
    program().nodes[id].ofUnknownCode = true;
  for (const ir::VariableId result : call_.results) {
    const ir::Type type = program().variables[result].type;
    if (!result_ && type.kind == ir::Type::Pointer) result_ = site({.kind = Term::Owned});
    if (unknown_ && type.kind == ir::Type::Pointer && (prototype == nullptr || !prototype->allocates)) {
      if (call_.purity == ir::Call::Impure) store({keptMemory()}, some(ir::kOpaque), false);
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
  const bool hasList = effect.terms.size() > 1 && effect.terms[1].kind != Term::Rest;
  for (const Term& operand : effect.terms) {
    for (const Memory& part : memory({.kind = Term::Element, .operands = {operand}})) {
      // A format from outside may have `%n` too, which explains a pointer to an integer.
      const bool mayCount =
          format == nullptr && part.size > 1 && part.argument != nullptr && part.argument->pointee.empty();
      const bool counts = (contains(conversions, 'n') || mayCount) && &operand != effect.terms.data();
      const bool wide = part.size == 4;
      if (part.size == 0 || wide) {
        const ExprId text = load({part.address}, true);
        builder_->last().isListFormat =
            hasList && &operand == effect.terms.data() && !contains(conversions, 'n');
        learn(text);
      }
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

EffectBuilder::Loop EffectBuilder::beginLoop() {
  const Loop loop{builder_->label(), builder_->temporary(ir::kOpaque)};
  builder_->assign(loop.seen, some(ir::kOpaque));
  inputs_ = builder_->read(loop.seen);
  builder_->place(loop.top);
  return loop;
}

void EffectBuilder::endLoop(const Loop& loop, const std::function<void()>& action) {
  const ExprId onLeaving = inputs_;
  when(some(ir::kInt), [&] {
    program().nodes[NodeId(program().nodes.size() - 1)].bounded = true;
    action();
    builder_->assign(loop.seen, some(ir::kOpaque));
    builder_->flowTo(loop.top);
  });
  inputs_ = onLeaving;
}

void EffectBuilder::callBack(ir::Call callback) {
  const ir::VariableId answer = builder_->temporary(ir::kOpaque);
  callback.results = {answer};
  builder_->call(std::move(callback));
  learn(builder_->read(answer));
}

void EffectBuilder::repeat(const Effect& effect) {
  const Term& callee = effect.terms[0].operands[0];
  if (const std::string* state = callee.loadedState(); state != nullptr && !use_->fills(*state)) return;
  if (callee.kind != Term::Element && isInert(program(), value(callee))) return;
  endLoop(beginLoop(), [&] {
    callBack(invocation(effect.terms[0]));
    if (effect.terms.size() > 1) shuffle(effect.terms[1]);
  });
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

void EffectBuilder::apply(const Effect& effect) {
  switch (effect.verb) {
    case Verb::Reads:
    case Verb::Writes:
    case Verb::Sets:
    case Verb::Updates: access(effect); break;
    case Verb::Copies: copy(effect); break;
    case Verb::Prints: print(effect); break;
    case Verb::Returns:
      result_ = value(effect.terms[0]);
      exact_ = effect.is("exactly");
      break;
    case Verb::Fails: store({builder_->address((*state_)["$$errno"]), 4}, some(ir::kInt), false); break;
    case Verb::Calls: builder_->call(invocation(effect.terms[0])); break;
    case Verb::Repeats: repeat(effect); break;
    case Verb::Loops: loops_.push_back(beginLoop()); break;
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
    case Verb::Cancels: cancel(effect); break;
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
    case Verb::Fences: builder_->add({.kind = NodeKind::Fence, .onlyOrders = effect.is("only")}); break;
    case Verb::Synchronises: synchronise(NodeKind::Wait, effect, value(effect.terms[0])); break;
    case Verb::Claims: claim(effect); break;
    case Verb::FollowsPrototype: followPrototype(); break;
    case Verb::Notes:
      program().assumptions.push_back(
          {builder_->statement(), call_.name + "() " + effect.text, builder_->function()});
      break;
  }
}

}  // namespace weft::frontend
