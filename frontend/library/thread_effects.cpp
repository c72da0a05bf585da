// The effects of a model that start, join or synchronise threads.
#include "frontend/library/effects.h"
#include "frontend/library/literals.h"

namespace weft::frontend {

using ir::ExprId;
using ir::NodeKind;
using ir::Op;
using ir::Primitive;
using ir::Storage;

namespace {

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

}  // namespace

void EffectBuilder::once(const Effect& effect) {
  const ExprId control = value(effect.terms[0]);
  const ExprId done = builder_->offset(control, 1);
  const ir::Type byte{ir::Type::Unsigned, 8};
  builder_->synchronise(NodeKind::Lock, Primitive::Mutex, control);
  builder_->last().once = true;
  when(builder_->make(Op::Equal, ir::kInt, {builder_->load(byte, done, 1), builder_->constant(byte, 0)}),
       [&] {
         builder_->call(invocation(effect.terms[1]));
         builder_->store(done, builder_->constant(byte, 1), 1);
         builder_->last().once = true;
       });
  builder_->synchronise(NodeKind::Unlock, Primitive::Mutex, control);
  builder_->last().once = true;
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
  if (kind == NodeKind::Lock || kind == NodeKind::Wait) attempt_ = ir::NodeId(program().nodes.size() - 1);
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

ExprId EffectBuilder::outcome(Term::Kind form) {
  if (!attempt_) return some(ir::kInt);
  ir::Node& attempt = program().nodes[attempt_];
  attempt.reports = true;
  if (!attempt.result) attempt.result = builder_->temporary(ir::kInt);
  const ExprId error = builder_->read(attempt.result);
  if (form == Term::Error) return error;
  if (form == Term::Success)
    return builder_->make(Op::Equal, ir::kInt, {error, builder_->constant(ir::kInt, 0)});
  /// `EBUSY` on Linux, the BSDs and newlib.
  constexpr std::int64_t kBusy = 16;
  return builder_->make(Op::Multiply, ir::kInt,
                        {builder_->truth(error), builder_->constant(ir::kInt, kBusy)});
}

void EffectBuilder::cancel(const Effect& effect) {
  flow_->cancels = true;
  store({builder_->address((*state_)["$cancelled"]), 4}, some(ir::kInt), false);
  store({builder_->address((*state_)["$cancelled_threads"]), kWord},
        effect.terms.empty() ? builder_->address((*state_)["$any_thread"]) : value(effect.terms[0]), false);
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

}  // namespace weft::frontend
