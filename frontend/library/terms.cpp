// Evaluates the terms of a model: the values and the memory that its effects name.
#include <span>

#include "frontend/library/effects.h"
#include "frontend/library/literals.h"
#include "ir/handles.h"

namespace weft::frontend {

using ir::ExprId;
using ir::NodeKind;
using ir::Op;
using ir::Storage;

// The recursion below is bounded: the parser limits the depth of terms.
ExprId EffectBuilder::site(const Term& term) {
  if (const auto known = sites_.find(term.kind); known != sites_.end()) return known->second;
  if (term.kind == Term::NewHandle) return sites_[term.kind] = state_->handles().fresh(*builder_);
  if (term.kind == Term::Owned) {
    const ir::VariableId owned = state_->owned(*builder_, call_.name);
    program().variables[owned].ofUnknownCode |= unknown_;
    return sites_[term.kind] = builder_->within(builder_->address(owned));
  }
  const ir::VariableId object =
      builder_->addVariable(term.kind == Term::New ? Storage::Heap : Storage::Channel, call_.name + "()");
  program().variables[object].isMutex = term.kind == Term::NewMutex;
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

/// The handle that a path opens. Where the program can give a file a second name, any path may lead to any
/// file.
ExprId EffectBuilder::file(ExprId path) {
  const std::string* literal = literalAt(program(), path);
  const auto name = literal != nullptr ? fileNameIn(*literal) : std::nullopt;
  if (literal != nullptr && !name) return builder_->address(program().files);
  if (!name || use_->fills("$renamed")) return state_->handles().anyFile(*builder_);
  program().assumptions.push_back(
      {builder_->statement(),
       call_.name + "() is taken to open a file that has no other name, and is not standard input"});
  return state_->handles().fileNamed(*builder_, *name);
}

ExprId EffectBuilder::stream(ExprId descriptor, std::int64_t offset) {
  if (const auto number = program().constantOf(descriptor)) {
    const char* const other = *number == 0 ? "$input" : "$files";
    descriptor = state_->addressOf(*builder_, *number == 1 || *number == 2 ? "$console" : other);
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
    case Term::State: return state_->addressOf(*builder_, term.name);
    case Term::Named: return named(term.operands[0]);
    case Term::Result: return result_ ? result_ : some(ir::kInt);
    case Term::Error:
    case Term::Busy:
    case Term::Success: return outcome(term.kind);
    case Term::New:
    case Term::NewChannel:
    case Term::NewMutex:
    case Term::NewHandle:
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
    case Term::File: return file(operand(0));
    case Term::Specific:
      all = operand(0);
      return builder_->make(Op::Descriptor, program().pointerType(),
                            {all, builder_->address((*state_)["$$specific"])});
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
    // A table of slots is accessed whole.
    const bool isWord = base.name.starts_with('$') && base.name != "$files" && base.name != "$$specific";
    parts.push_back({value(base), isWord ? kWord : 0});
  }
  const auto length = term.operands.size() > 1 ? program().constantOf(value(term.operands[1])) : std::nullopt;
  std::erase_if(parts, [&](const Memory& part) { return length == 0 || isInert(program(), part.address); });
  for (Memory& part : parts) {
    if (term.kind == Term::Bytes) {
      part.size = term.operands.size() > 1 && !length ? ir::kRunTimeSize
                                                      : std::max<std::int64_t>(length.value_or(0), 0);
    }
    if (part.size <= 0 && (base.kind == Term::Stream || base.kind == Term::Specific))
      part.size = ir::kSlotBytes;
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

}  // namespace weft::frontend
