// The effects of a function with no body and no model, as far as the types of its call allow them.
#include "frontend/library/effects.h"
#include "frontend/library/literals.h"
#include "ir/handles.h"

namespace weft::frontend {

using ir::ExprId;
using ir::NodeKind;
using ir::Op;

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
        if (!argument.pointsToConst) store({argument.value, argument.elementSize}, keptMemory(), false);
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

ExprId EffectBuilder::libraryPart(ExprId pointer) {
  return builder_->make(Op::Within, program().pointerType(), {pointer}, ir::kOnlyLibraryObjects);
}

ExprId EffectBuilder::reachableFrom(ExprId pointer) {
  return builder_->make(Op::Reachable, program().pointerType(), {pointer});
}

/// Reads what an argument points to. Numbers lead on only as handles, to what a library owns.
EffectBuilder::Exposure EffectBuilder::expose(std::size_t position) {
  const ExprId value = call_.arguments[position].value;
  const Prototype::Argument& type = prototype_->arguments[position];
  if (isInert(program(), value) || builder_->typeOf(value).kind == ir::Type::Float) return {};
  if (type.shape == Prototype::Number) return {.far = reachableFrom(libraryPart(value))};
  Exposure exposure{type.isSingle ? Memory{value, type.size} : Memory{builder_->within(value)}};
  if (call_.purity == ir::Call::Const) return exposure;
  const ExprId contents = load(exposure.near, true);
  learn(contents);
  if (type.shape != Prototype::Text)
    exposure.far = reachableFrom(type.shape == Prototype::Numbers ? libraryPart(contents) : contents);
  return exposure;
}

ExprId EffectBuilder::pointersFrom(const Prototype::Origins& origins,
                                   const std::vector<Exposure>& exposures) {
  ExprId all;
  for (const std::uint32_t position : origins.direct) {
    const ExprId value = call_.arguments[position].value;
    if (isInert(program(), value)) continue;
    // A handle must stay as it is, or it would be that of any file.
    const bool isNumber = builder_->typeOf(value).kind != ir::Type::Pointer;
    all = builder_->either(all, isNumber ? builder_->cast(ir::kOpaque, value) : builder_->within(value));
  }
  for (const std::uint32_t position : origins.indirect) all = builder_->either(all, exposures[position].far);
  return all;
}

/// `const` protects only the memory that the argument itself points to.
void EffectBuilder::writeNumbers(const std::vector<Exposure>& exposures) {
  ExprId rest;
  for (std::size_t position = 0; position < exposures.size(); ++position) {
    const auto& [near, far] = exposures[position];
    rest = builder_->either(rest, far);
    if (!near.address || call_.arguments[position].pointsToConst) continue;
    if (near.size == 0) {
      rest = builder_->either(rest, near.address);
    } else {
      store(near, builder_->either(some(ir::kOpaque), site({.kind = Term::Owned})), false);
    }
  }
  if (rest) store({rest}, some(ir::kOpaque), false);
}

/// Sets the pointers that an argument points to: to the callee's own memory, to each other where they have
/// one type, and to what the other arguments offer of that type.
void EffectBuilder::writePointers(std::size_t position, const std::vector<Exposure>& exposures) {
  const Prototype::Argument& type = prototype_->arguments[position];
  ExprId holder = call_.arguments[position].value;
  if (type.isArray)
    holder = builder_->make(Op::Index, program().pointerType(), {holder, some(ir::kInt)}, type.size);
  if (!type.isSingle) store({holder, type.size}, site({.kind = Term::Owned}), false);
  for (const Prototype::Pointers& pointers : type.pointers) {
    ExprId value = pointersFrom(pointers.origins, exposures);
    for (const auto& [offset, size] : pointers.places) {
      if (!pointers.advance && pointers.places.size() == 1) break;
      const ExprId old = load({builder_->offset(holder, offset), size}, false);
      value = builder_->either(value, pointers.advance ? builder_->within(old) : old);
    }
    if (!value) continue;
    value = builder_->freeze(builder_->either(some(ir::kOpaque), value));
    for (const auto& [offset, size] : pointers.places)
      store({builder_->offset(holder, offset), size}, value, false);
  }
}

/// The library's own memory behind one argument may keep the other arguments, as a container does.
void EffectBuilder::remember(std::size_t position, const std::vector<Exposure>& exposures) {
  const auto& [near, far] = exposures[position];
  if (!far || prototype_->arguments[position].shape == Prototype::Numbers) return;
  ExprId others;
  for (std::size_t other = 0; other < exposures.size(); ++other) {
    if (other != position && exposures[other].near.address)
      others =
          builder_->either(others, builder_->either(exposures[other].near.address, exposures[other].far));
  }
  if (others) store({libraryPart(builder_->either(far, near.address))}, others, false);
}

/// Reads, writes and calls back in a loop, so that each may depend on the others.
void EffectBuilder::followPrototype() {
  if (prototype_ == nullptr) return;
  const Loop loop = beginLoop();
  std::vector<Exposure> exposures;
  ExprId far;
  ExprId everything;
  for (std::size_t position = 0; position < call_.arguments.size(); ++position) {
    const Exposure& exposure = exposures.emplace_back(expose(position));
    far = builder_->either(far, exposure.far);
    everything = builder_->either(everything, exposure.near.address);
  }
  result_ = builder_->either(site({.kind = Term::Owned}), pointersFrom(prototype_->result, exposures));
  if (call_.purity == ir::Call::Const || !(far || everything)) return;
  if (far) learn(load({far}, true));
  everything = builder_->freeze(builder_->either(everything, far));
  if (call_.purity == ir::Call::Impure) {
    writeNumbers(exposures);
    for (std::size_t position = 0; position < exposures.size(); ++position) {
      if (prototype_->arguments[position].shape == Prototype::Typed && exposures[position].near.address &&
          !call_.arguments[position].pointsToConst)
        writePointers(position, exposures);
      remember(position, exposures);
    }
    if (prototype_->returnsAddress) store({site({.kind = Term::Owned})}, everything, false);
  }
  if (!far) return;
  endLoop(loop, [&] {
    const ir::Argument passed{
        .value = builder_->freeze(builder_->either(everything, site({.kind = Term::Owned})))};
    callBack({.callee = everything, .arguments = std::vector(kCallbackParameters, passed), .outer = id_});
  });
}

}  // namespace weft::frontend
