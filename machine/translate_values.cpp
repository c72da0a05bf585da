// Expressions, and accesses to memory.
#include "machine/translator.h"

namespace weft::machine {

using ir::ExprId;
using ir::Op;
using ir::Storage;

namespace {

/// The type in which an access of so many bytes is made.
ir::Type typeOfAccess(ir::Type type, std::int64_t size) {
  return {type.kind == ir::Type::Opaque ? ir::Type::Unsigned : type.kind,
          static_cast<std::uint8_t>(8 * size)};
}

}  // namespace

Operand Translator::addressOf(ir::VariableId variable) {
  const ir::Variable& it = program_->variables[variable];
  const ir::Type pointer = out_.pointerType();
  // The handle of a thread that a model starts is held in a register.
  if (it.storage == Storage::Thread) return out_.registerOf(variable);
  require(variable);
  if (it.storage != Storage::Local && it.storage != Storage::ThreadLocal)
    return out_.constant(layout_->addressOf(variable));
  Operand address = out_.compute(it.storage == Storage::Local ? VM_LOCAL : VM_THREAD_LOCAL, pointer);
  if (it.storage == Storage::ThreadLocal || it.function == function_) {
    out_.last().other = layout_->indexOf(variable);
    return address;
  }
  for (ir::FunctionId inner = function_; inner != it.function && parents_.contains(inner);
       inner = parents_[inner]) {
    address = out_.compute(VM_LOAD, pointer, address);
    out_.last().flags |= VM_PRIVATE;
  }
  return out_.apply(Op::Add, pointer, address,
                    out_.constant(std::uint64_t{layout_->indexOf(variable)} << layout_->header().local_bits));
}

Operand Translator::pinned(Operand operand, ir::Type type, unsigned flags) {
  if (operand < 0) return operand;
  out_.compute(VM_PIN, type, operand);
  out_.last().flags |= flags;
  return out_.last().result;
}

Operand Translator::input(ir::Type type) {
  if (!type.isBitVector()) return out_.compute(VM_UNKNOWN, type);
  const Operand any = out_.compute(VM_INPUT, type);
  return (how_->pinsAll || how_->pinned.contains(node_)) && type.isInteger() ? pinned(any, type, VM_EVENT)
                                                                             : any;
}

// The recursion below is bounded by the depth of expressions.
Operand Translator::operation(const ir::Expr& it) {
  const ir::Type type = at(it.operands[0]).type;
  if (type == ir::kOpaque || it.type == ir::kOpaque ||
      (it.operands[1] && at(it.operands[1]).type == ir::kOpaque))
    return out_.compute(VM_UNKNOWN, it.type);
  const Operand first = value(it.operands[0]);
  if (it.op == Op::Negate && type.kind == ir::Type::Float)
    return out_.apply(Op::Xor, {ir::Type::Unsigned, type.bits}, first,
                      out_.constant(std::uint64_t{1} << (type.bits - 1U)));
  if (it.op == Op::Negate) return out_.apply(Op::Subtract, type, out_.constant(0), first);
  if (it.op == Op::Complement) return out_.apply(Op::Xor, type, first, out_.constant(UINT64_MAX));
  return out_.apply(it.op, type, first, out_.cast(value(it.operands[1]), at(it.operands[1]).type, type));
}

Operand Translator::value(ExprId id) {
  const ir::Expr& it = at(id);
  const ir::Type pointer = out_.pointerType();
  if (ir::isOperator(it.op)) return operation(it);
  const Operand number =
      it.op == Op::Offset || it.op == Op::Index ? out_.constant(static_cast<std::uint64_t>(it.number)) : 0;
  switch (it.op) {
    case Op::Constant: return out_.constant(bitsOf(it));
    case Op::Register: return out_.registerOf(it.variable());
    case Op::Address: return addressOf(it.variable());
    case Op::Allocate:
      return out_.compute(VM_ALLOCATE, pointer, it.operands[0] ? value(it.operands[0]) : 0, out_.constant(0));
    case Op::Decay: return value(it.operands[0]);
    case Op::Cast: return out_.cast(value(it.operands[0]), at(it.operands[0]).type, it.type);
    case Op::Offset: return out_.apply(Op::Add, pointer, value(it.operands[0]), number);
    case Op::Index: {
      const Operand base = value(it.operands[0]);
      const ir::Type type = at(it.operands[1]).type;
      const Operand index = out_.cast(pinned(value(it.operands[1]), type), type, pointer);
      return out_.apply(Op::Add, pointer, base, out_.apply(Op::Multiply, pointer, index, number));
    }
    default:
      return function_ == program_->start && it.type.isInteger() ? input(it.type)
                                                                 : out_.compute(VM_UNKNOWN, it.type);
  }
}

void Translator::assign(ir::VariableId variable, Operand operand) {
  const ir::Variable& it = program_->variables[variable];
  out_.add(VM_MOVE, it.type, operand).result = out_.registerOf(variable);
  if (!it.name.empty()) out_.last().flags |= VM_NAMED;
}

void Translator::assignment() {
  const ir::Type type = program_->variables[node().result].type;
  const bool isInput = inputCalls_.contains(node().call) && !node().ofUnknownCode && type.isInteger();
  assign(node().result, isInput ? input(type) : value(node().value));
}

void Translator::load() {
  const ir::Type type = program_->variables[node().result].type;
  if (program_->fixedAddressOf(node().address) >= VM_FIRST_FUNCTION && node().isVolatile) {
    // It is a register of a device.
    assign(node().result, input(type));
    return;
  }
  const bool isExact = node().size > 0 && node().size <= 8 && type != ir::kOpaque;
  if (program_->isLibraryState(node().address) ||
      (node().call && ir::isNondeterministic(at(node().address).op))) {
    assign(node().result, out_.compute(VM_UNKNOWN, type));
    return;
  }
  const Operand loaded = out_.compute(
      VM_LOAD, typeOfAccess(type, std::clamp<std::int64_t>(node().size, 1, 8)), value(node().address));
  out_.last().flags |= (layout_->isPrivate(node().address) ? VM_PRIVATE : 0U) |
                       (node().isVolatile ? VM_VOLATILE : 0U) | (node().atomic ? VM_ATOMIC : 0U) |
                       (node().call ? VM_LENIENT : 0U);
  if (node().size <= 0 || node().size > 8) out_.last().flags |= node().call ? VM_VAGUE : 0U;
  assign(node().result, isExact ? loaded : out_.compute(VM_UNKNOWN, type));
}

void Translator::observed(ExprId address, const std::function<void()>& write) {
  const ir::VariableId base = address ? layout_->baseOf(address) : ir::VariableId();
  const bool mayChange = !write || std::ranges::any_of(observer_.watched, [&](ir::VariableId it) {
    return base ? it == base : layout_->escapes(it);
  });
  if (mayChange) out_.add(VM_BEGIN, ir::kInt);
  if (write) write();
  if (!mayChange) return;
  out_.call(addressOfFunction(out_, program_->functions.size()), {});
  out_.add(VM_END, ir::kInt);
}

// The recursion below is bounded by the depth of expressions, and a temporary of a model is followed once.
void Translator::forget(ExprId address, vm_extent extent) {
  const ir::Expr& it = at(address);
  if (program_->isLibraryState(address) || it.op == Op::Unknown || it.op == Op::Constant ||
      it.op == Op::Allocate)
    return;
  if (auto known =
          it.op == Op::Register ? modelValues_.extract(it.variable()) : decltype(modelValues_)::node_type()) {
    forget(known.mapped(), extent);
    modelValues_.insert(std::move(known));
  } else if (it.op == Op::Either || it.op == Op::Within || it.op == Op::Reachable) {
    for (const ExprId operand : it.operands) {
      if (operand)
        forget(
            operand,
            std::max(extent, it.op == Op::Either ? extent : (it.op == Op::Within ? VM_WHOLE : VM_REACHABLE)));
    }
  } else if ((it.op == Op::Offset || it.op == Op::Index || it.op == Op::Cast) &&
             ir::isNondeterministic(at(it.operands[0]).op)) {
    forget(it.operands[0], extent);
  } else {
    const Operand target = value(address);
    observed(extent == VM_REACHABLE ? ExprId() : address, [&] {
      out_.add(VM_FORGET, out_.pointerType(), target).from = extent;
      out_.last().flags |= VM_LENIENT | (inputCalls_.contains(node().call) ? VM_FOREIGN : 0U);
    });
  }
}

void Translator::store() {
  if (node().initialises || program_->isLibraryState(node().address)) return;
  if (program_->fixedAddressOf(node().address) >= VM_FIRST_FUNCTION && node().isVolatile) return;
  bool isVague = node().size <= 0;
  program_->forEachSubexpression(node().call ? node().address : ExprId(), [&](const ir::Expr& part) {
    isVague |= ir::isNondeterministic(part.op) ||
               (part.op == Op::Register && modelValues_.contains(part.variable()));
  });
  if (isVague) {
    forget(node().address, VM_TO_END);
    return;
  }
  const ir::Type type = at(node().value).type;
  const Operand address = value(node().address);
  const bool isZero = program_->constantOf(node().value) == 0;
  const bool isHandle = at(node().value).op == Op::Address &&
                        program_->variables[at(node().value).variable()].storage == Storage::Thread;
  const bool mayStay = node().call && node().partial && !isHandle;
  const Operand stored =
      mayStay || (node().size > 8 && !isZero) ? out_.compute(VM_UNKNOWN, ir::kOpaque) : value(node().value);
  observed(node().address, [&] {
    if (node().size > 8) {
      out_.add(VM_FILL, ir::kInt, address, stored, out_.constant(static_cast<std::uint64_t>(node().size)));
    } else {
      out_.add(VM_STORE, typeOfAccess(type, node().size), address, stored);
    }
    out_.last().flags |= (layout_->isPrivate(node().address) ? VM_PRIVATE : 0U) |
                         (node().isVolatile ? VM_VOLATILE : 0U) | (node().atomic ? VM_ATOMIC : 0U) |
                         (node().call ? VM_LENIENT : 0U) |
                         (inputCalls_.contains(node().call) ? VM_FOREIGN : 0U);
  });
}

}  // namespace weft::machine
