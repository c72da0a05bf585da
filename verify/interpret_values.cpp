// The instructions that compute and test values.
#include <bit>

#include "verify/interpreter.h"

namespace weft::verify {

using ir::Op;

namespace {

ir::Type typeOf(unsigned bits, bool isSigned, bool isFloat) {
  return {isFloat ? ir::Type::Float : (isSigned ? ir::Type::Signed : ir::Type::Unsigned),
          static_cast<std::uint8_t>(bits)};
}

Op operatorOf(const vm_instruction& it) {
  return it.op == VM_CAST ? Op::Cast : static_cast<Op>(static_cast<unsigned>(Op::Add) + it.op - VM_ADD);
}

ir::Type operandTypeOf(const vm_instruction& it) {
  return typeOf(it.op == VM_CAST ? it.from : it.bits, (it.flags & VM_SIGNED) != 0,
                (it.flags & VM_FLOAT) != 0);
}

}  // namespace

/// Terms cannot take a float for its bits, so only constants are followed.
TermId Interpreter::computeReal() {
  const ir::Type from = operandTypeOf(*now_);
  const Op op = operatorOf(*now_);
  std::array<std::int64_t, 3> values{};
  for (std::size_t index = 0; index < (op == Op::Cast ? 1 : 2); ++index) {
    const auto bits = path_->constantOf(operand(index == 0 ? now_->a : now_->b, from.bits));
    if (!bits) return unknown();
    const bool isNarrow = from == ir::Type{ir::Type::Float, 32};
    values.at(index) =
        isNarrow
            ? std::bit_cast<std::int64_t>(double{std::bit_cast<float>(static_cast<std::uint32_t>(*bits))})
            : ir::wrap(static_cast<std::int64_t>(*bits), from);
  }
  const ir::Type to =
      op == Op::Cast ? typeOf(now_->bits, (now_->flags & VM_TO_SIGNED) != 0, (now_->flags & VM_TO_FLOAT) != 0)
                     : (ir::isComparison(op) ? ir::kInt : from);
  const auto result = solver::apply({op == Op::NotEqual ? Op::Equal : op, to}, from, values);
  if (!result) return unknown();
  return path_->number(to.bits,
                       machine::bitsOf({.type = to, .number = op == Op::NotEqual ? 1 - *result : *result}));
}

TermId Interpreter::compute() {
  if ((now_->flags & (VM_FLOAT | VM_TO_FLOAT)) != 0) return computeReal();
  solver::Terms& terms = path_->terms();
  const ir::Type type = operandTypeOf(*now_);
  const ir::Type result = typeOf(now_->bits, false, false);
  const Op op = operatorOf(*now_);
  const TermId left = terms.cast(type, operand(now_->a, type.bits));
  if (op == Op::Cast) return terms.cast(result, left);
  const TermId right = terms.cast(type, operand(now_->b, type.bits));
  if (ir::isComparison(op))
    return terms.make(Op::Select, typeOf(32, false, false), terms.make(op, solver::kBool, left, right),
                      path_->number(32, 1), path_->number(32, 0));
  if (op == Op::Divide || op == Op::Remainder) {
    const TermId isDefined = terms.make(Op::NotEqual, solver::kBool, right, terms.constant(type, 0));
    if ((now_->flags & VM_LENIENT) != 0 && terms.is(isDefined, false)) return path_->number(now_->bits, 0);
    if (!path_->require(isDefined,
                        path_->constantOf(isDefined) ? source::StatementId() : statementOf(thread_)))
      return {};
  }
  return terms.cast(result, terms.make(op, type, left, right));
}

TermId Interpreter::pin(std::optional<std::uint64_t> forced) {
  const TermId value = operand(now_->a, now_->bits);
  // Where the values differ, some later test will show it, if it matters.
  if (path_->constantOf(value)) return value;
  if (!forced) forced = path_->pick(value, statementOf(thread_));
  if (!forced) return {};
  const TermId pinned = path_->number(now_->bits, *forced);
  return path_->require(path_->terms().make(Op::Equal, solver::kBool, value, pinned), statementOf(thread_))
             ? pinned
             : TermId();
}

TermId Interpreter::test(std::optional<std::uint64_t> forced, const Decide& decide) {
  solver::Terms& terms = path_->terms();
  if (now_->op == VM_CHOOSE) return path_->number(32, forced ? *forced : std::uint64_t{decide({})});
  const TermId holds =
      terms.make(Op::NotEqual, solver::kBool, operand(now_->a, now_->bits), path_->number(now_->bits, 0));
  if (const auto known = path_->constantOf(holds))
    return forced.value_or(*known) == *known ? path_->number(32, *known) : TermId();
  const bool isTaken = forced ? *forced != 0 : decide(holds);
  return path_->require(isTaken ? holds : terms.negate(holds), statementOf(thread_))
             ? path_->number(32, isTaken ? 1 : 0)
             : TermId();
}

TermId Interpreter::evaluate(std::optional<std::uint64_t> forced, const Decide& decide) {
  if (now_->op >= VM_CAST && now_->op <= VM_LESS_EQUAL) return compute();
  const auto number = [&](std::uint64_t value) { return path_->number(now_->bits, value); };
  switch (now_->op) {
    case VM_JUMP: return number(0);
    case VM_MOVE: return raw(now_->a);
    case VM_UNKNOWN: return unknown();
    case VM_INPUT: {
      const TermId value = path_->input(now_->bits, ir::NodeId(now_->node));
      record(Record::Reads, value, now_->flags & VM_SIGNED);
      return value;
    }
    case VM_PIN: return pin(forced);
    case VM_LOCAL: return number(memory_.localAt(thread_, frame().base + now_->other));
    case VM_THREAD_LOCAL: return number(memory_.localAt(thread_, now_->other));
    case VM_SELF: return number(thread_ + 1);
    case VM_THREADS: return number(threads_.size());
    case VM_SIZE: return memory_.sizeOf(address(now_->a).value_or(0));
    case VM_ALLOCATE: {
      const std::uint64_t block =
          memory_.allocate(thread_, operand(now_->a, now_->bits), path_->constantOf(raw(now_->b)) != 0);
      return block != 0 ? number(block) : TermId();
    }
    case VM_BRANCH:
    case VM_CHOOSE: return test(forced, decide);
    case VM_SET_JUMP: {
      const auto buffer = address(now_->a);
      if (buffer)
        memory_.store(
            *buffer, 8,
            path_->number(64, frame().at | (std::uint64_t{threads_[thread_].frames.size() - 1} << 32U)));
      return buffer ? number(0) : TermId();
    }
    default: return now_->op >= VM_BEGIN ? coordinate() : access();
  }
}

}  // namespace weft::verify
