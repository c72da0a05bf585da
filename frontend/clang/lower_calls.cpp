// Lowers calls, builtins, variadic arguments and atomics.
#include <clang/Basic/Builtins.h>
#include <llvm/ADT/StringSwitch.h>

#include "frontend/clang/attributes.h"
#include "frontend/clang/lowering.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::QualType;
using ir::ExprId;
using ir::Op;

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
std::vector<ir::Argument> FunctionLowering::argument(const clang::Expr* expression) {
  const source::StatementId replaceable = unit_->outline().find(expression);
  const Owner owner(builder_, replaceable);
  const QualType type = expression->getType();
  const clang::RecordDecl* record = type->getAsRecordDecl();
  const auto* literal = dyn_cast<clang::CompoundLiteralExpr>(expression->IgnoreImpCasts());
  if (record != nullptr && record->isUnion() && literal != nullptr && literal->getLParenLoc().isInvalid()) {
    // Clang wraps what is passed to a transparent union.
    return argument(clang::cast<clang::InitListExpr>(literal->getInitializer())->getInit(0));
  }
  std::vector<ir::Argument> arguments;
  for (const ExprId leaf : readLeaves(value(expression), type))
    arguments.push_back({.value = replaceable ? inTemporary(leaf) : leaf});
  if (!type->isPointerType()) return arguments;
  const QualType declared = type->getPointeeType();
  const QualType written = expression->IgnoreParenCasts()->getType();
  if (!declared->isCharType() && !written->isArrayType()) arguments[0].elementSize = unit_->sizeOf(declared);
  if (written->isPointerType() && written->getPointeeType()->isRecordType()) {
    arguments[0].pointee = unit_->leavesOf(written->getPointeeType());
  }
  return arguments;
}

ExprId FunctionLowering::call(const clang::CallExpr* call) {
  if (const unsigned id = call->getBuiltinCallee()) {
    if (const std::optional<ExprId> result = builtin(call, id)) return *result;
  }
  const clang::FunctionDecl* callee = call->getDirectCallee();
  const auto* signature =
      call->getCallee()->getType()->getPointeeOrArrayElementType()->getAs<clang::FunctionType>();
  ir::Call lowered{.name = callee != nullptr ? source::originalName(callee->getName()) : "",
                   .noReturn = callee != nullptr ? callee->getMostRecentDecl()->isNoReturn()
                                                 : signature != nullptr && signature->getNoReturnAttr()};
  if (callee == nullptr) lowered.signature = unit_->records().signatureOf(call->getCallee()->getType());
  std::vector<std::vector<ir::Argument>> arguments(call->getNumArgs());
  unordered([&] { lowered.callee = value(call->getCallee()); },
            [&] {
              for (unsigned done = 0; done < arguments.size(); ++done) {
                const unsigned index = rightToLeft_ ? call->getNumArgs() - 1 - done : done;
                arguments[index] = argument(call->getArg(index));
              }
            });
  // Only a callee with neither body nor model needs its attributes enforced here. A modelled call keeps all
  // its arguments anyway, and a body has `strict` uses of its own parameters.
  const bool elsewhere =
      callee != nullptr && !callee->hasBody() && unit_->models().find(lowered.name) == nullptr;
  std::vector<const clang::Expr*> passed;
  for (unsigned index = 0; index < arguments.size(); ++index) {
    passed.resize(passed.size() + arguments[index].size(), call->getArg(index));
    if (!arguments[index].empty()) arguments[index][0].pointsToConst = pointsToConst(signature, index);
    if (elsewhere && !arguments[index].empty()) {
      arguments[index][0].role = roleOf(call->getArg(index), unit_->context());
      if (isNonNull(callee, index)) builder_.relyOn(arguments[index][0].value);
    }
    llvm::move(arguments[index], std::back_inserter(lowered.arguments));
  }
  const std::vector<ir::VariableId> results = lowered.results = leafRegisters(call->getType());
  if (callee != nullptr) lowered.purity = purityOf(callee);
  builder_.call(std::move(lowered));
  if (elsewhere || callee == nullptr)
    unit_->unit().prototypes[builder_.last().call] = unit_->prototypes().read(call, passed);
  if (elsewhere && promisesResult(callee)) builder_.relyOn(builder_.read(results.front()));
  // An input of this type has only two values.
  if (unit_->isExecutable() && callee != nullptr && !callee->hasBody() && call->getType()->isBooleanType())
    return convert(builder_.read(results.front()), call->getType());
  if (!isAggregate(call->getType())) return results.empty() ? ExprId() : builder_.read(results.front());
  const Place returned = scratch(call->getType());
  writeLeaves(returned, results);
  return returned.address;
}

/// Lowers a compiler builtin. Returns `nullopt` for one that is to be treated as an ordinary library call.
std::optional<ExprId> FunctionLowering::builtin(const clang::CallExpr* call, unsigned id) {
  const clang::Builtin::Context& builtins = unit_->context().BuiltinInfo;
  const llvm::StringRef name = builtins.getName(id);
  if (!name.starts_with("__")) return std::nullopt;
  if (name.starts_with("__sync_") && call->getNumArgs() > 0) return syncBuiltin(call, name);
  if (name.starts_with("__builtin_expect") || name == "__builtin_assume_aligned" ||
      name == "__builtin_unpredictable") {
    for (unsigned index = 1; index < call->getNumArgs(); ++index) discard(call->getArg(index));
    const ExprId first = value(call->getArg(0));
    if (name == "__builtin_assume_aligned") builder_.relyOn(first);
    return first;
  }
  if (name == "__builtin_assume") {
    // Clang ignores one with side effects.
    if (!call->getArg(0)->HasSideEffects(unit_->context())) builder_.relyOn(value(call->getArg(0)));
    return ExprId();
  }
  if (name == "__builtin_va_start" || name == "__builtin_stdarg_start") {
    const ir::VariableId rest = program().functions[function_].variadic;
    write(argumentList(call->getArg(0)),
          rest ? builder_.address(rest) : builder_.unknown(program().pointerType()));
    return ExprId();
  }
  if (name == "__builtin_va_copy") {
    const ExprId position = read(argumentList(call->getArg(1)));
    write(argumentList(call->getArg(0)), position);
    return ExprId();
  }
  if (clang::Expr::EvalResult result; unit_->isExecutable() && call->EvaluateAsInt(result, unit_->context()))
    return builder_.constant(typeOf(call), result.Val.getInt().extOrTrunc(64).getSExtValue());
  // Compilers disagree on the value of these.
  if (name == "__builtin_va_end" || builtins.isUnevaluated(id)) {
    return call->getType()->isVoidType() ? ExprId() : builder_.unknown(typeOf(call));
  }
  if (!builtins.isConst(id) || unit_->isExecutable() || unit_->models().find(name) != nullptr ||
      isAggregate(call->getType()))
    return std::nullopt;
  ExprId inputs;
  for (const clang::Expr* operand : call->arguments()) inputs = builder_.either(inputs, value(operand));
  return typeOf(call).isBitVector() && typeOf(call).bits >= program().pointerBits
             ? builder_.either(builder_.unknown(typeOf(call)), inputs)
             : builder_.unknown(typeOf(call), inputs);
}

/// The first word of a `va_list` points to the local that holds the arguments.
FunctionLowering::Place FunctionLowering::argumentList(const clang::Expr* list) {
  Place word = list->isGLValue() ? place(list) : Place{.address = value(list)};
  word.type = unit_->context().VoidPtrTy;
  return word;
}

ExprId FunctionLowering::nextArgument(const clang::VAArgExpr* next) {
  if (unit_->isExecutable()) return exactArgument(next);
  const Place list = argumentList(next->getSubExpr());
  const ExprId position = builder_.freeze(read(list));
  write(list, builder_.either(position, position));
  const ExprId loaded = builder_.load(ir::kOpaque, position, 1);
  if (!isAggregate(next->getType())) return builder_.cast(typeOf(next), loaded);
  const Place copy = scratch(next->getType());
  builder_.store(copy.address, loaded, unit_->sizeOf(next->getType()));
  return copy.address;
}

ExprId FunctionLowering::unlessSpurious(ExprId equal, bool weak) {
  return weak && unit_->isExecutable() ? callRuntime("weak_exchange_succeeds", {equal}) : equal;
}

ExprId FunctionLowering::snapshot(const Place& object) {
  const QualType plain = object.type.getAtomicUnqualifiedType();
  if (!isAggregate(plain)) return read(object);
  const std::size_t first = program().nodes.size();
  ExprId copy;
  indivisibly(unit_->isExecutable(), [&] { copy = write(scratch(plain), object.address); });
  for (const ir::NodeId id : IdRange<ir::NodeId>(first, program().nodes.size())) {
    ir::Node& node = program().nodes[id];
    if (node.kind != ir::NodeKind::Load) continue;
    node.isVolatile = node.atomic = true;
    node.relaxed = object.relaxed;
  }
  return copy;
}

/// Returns an expression for whether the swap happened, and sets `old` to the value that was read.
ExprId FunctionLowering::compareAndSwap(const Place& object, ExprId expected, ExprId desired, bool weak,
                                        ExprId& old) {
  if (const QualType plain = object.type.getAtomicUnqualifiedType(); isAggregate(plain)) {
    ExprId same;
    indivisibly(unit_->isExecutable(), [&] {
      old = snapshot(object);
      same = unit_->isExecutable()
                 ? haveSameBytes(old, expected, plain)
                 : builder_.unknown(ir::kInt, builder_.load(ir::kOpaque, old, unit_->sizeOf(plain)),
                                    builder_.load(ir::kOpaque, expected, unit_->sizeOf(plain)));
      same = unlessSpurious(builder_.freeze(same), weak);
      maybe(same, [&] { write(object, desired); });
    });
    return same;
  }
  ExprId equal;
  indivisibly(true, [&] {
    old = read(object);
    const ir::Type type = builder_.typeOf(old);
    // Floats are compared by their bits, so a NaN can match.
    equal = builder_.freeze(type.kind == ir::Type::Float
                                ? builder_.unknown(ir::kInt, old, expected)
                                : arithmetic(Op::Equal, ir::kInt, old, builder_.cast(type, expected)));
    equal = unlessSpurious(equal, weak);
    maybe(equal, [&] { write(object, builder_.cast(builder_.typeOf(old), desired)); });
  });
  return equal;
}

/// An exchange, or an arithmetic operation named as in `fetch_add` or `add_fetch`.
ExprId FunctionLowering::atomicUpdate(const Atomic& operation) {
  llvm::StringRef name = operation.operation;
  const bool givesNew = name.consume_back("_and_fetch") || name.consume_back("_fetch");
  if (!name.consume_front("fetch_and_")) name.consume_front("fetch_");
  const Op op = llvm::StringSwitch<Op>(name)
                    .Case("add", Op::Add)
                    .Case("sub", Op::Subtract)
                    .Cases("and", "nand", Op::And)
                    .Case("or", Op::Or)
                    .Case("xor", Op::Xor)
                    .Default(Op::Either);
  const QualType type = operation.object.type.getAtomicUnqualifiedType();
  const ir::Type lowered = unit_->typeOf(type);
  ExprId before;
  ExprId after;
  indivisibly(true, [&] {
    before = read(operation.object);
    after = builder_.cast(lowered, operation.operand);
    if (type->isPointerType() && (op == Op::Add || op == Op::Subtract)) {
      const QualType step = operation.scaled ? type->getPointeeType() : unit_->context().CharTy;
      after = advance(before, operation.operand, step, op == Op::Subtract);
    } else if (name != "exchange") {
      after = builder_.make(op, lowered, {before, after});
    }
    if (name == "nand") after = builder_.make(Op::Complement, lowered, {after});
    write(operation.object, after);
  });
  return givesNew ? after : before;
}

ExprId FunctionLowering::syncBuiltin(const clang::CallExpr* call, llvm::StringRef name) {
  name = name.drop_front(llvm::StringRef("__sync_").size()).rtrim("0123456789").rtrim('_');
  const Place object{.address = value(call->getArg(0)),
                     .type = call->getArg(0)->getType()->getPointeeType(),
                     .atomic = true};
  if (name == "lock_release") {
    write(object, builder_.constant(unit_->typeOf(object.type), 0));
    return {};
  }
  const ExprId operand = value(call->getArg(1));
  if (name.ends_with("compare_and_swap")) {
    ExprId old;
    const ExprId swapped = compareAndSwap(object, operand, value(call->getArg(2)), false, old);
    return builder_.cast(typeOf(call), name.starts_with("bool") ? swapped : old);
  }
  return atomicUpdate({name == "lock_test_and_set" || name == "swap" ? "exchange" : name, object, operand});
}

ExprId FunctionLowering::atomic(const clang::AtomicExpr* operation) {
  llvm::StringRef name = operation->getOpAsString();
  const bool standard = !name.starts_with("__atomic_");
  name = name.split("atomic_").second;
  // The generic builtins of gcc pass values by address.
  const bool indirect = !name.consume_back("_n") && !standard && !name.contains("fetch");
  const QualType type = operation->getPtr()->getType()->getPointeeType();
  const QualType plain = type.getAtomicUnqualifiedType();
  const bool whole = isAggregate(plain);
  // An order that is chosen at run time may be the weakest or the strongest.
  const auto orderOf = [&](const clang::Expr* operand) {
    const ExprId chosen = value(operand);
    if (!program().constantOf(chosen)) builder_.add({.kind = ir::NodeKind::Fence, .value = chosen});
    return program().constantOf(chosen);
  };
  const auto order = name == "init" ? 0 : orderOf(operation->getOrder());
  if (operation->isCmpXChg()) orderOf(operation->getOrderFail());
  const Place object{
      .address = value(operation->getPtr()), .type = type, .atomic = true, .relaxed = order.value_or(0) == 0};
  const auto pointee = [&](const clang::Expr* pointer) {
    return Place{.address = value(pointer), .type = plain};
  };
  const auto input = [&](const clang::Expr* operand) {
    return indirect ? read(pointee(operand)) : value(operand);
  };
  if (name == "load")
    return indirect ? write(pointee(operation->getVal1()), snapshot(object)) : snapshot(object);
  if (name == "store" || name == "init") {
    // `atomic_init` races even with atomic operations.
    write(name == "init" ? Place{.address = object.address, .type = plain} : object,
          input(operation->getVal1()));
    return {};
  }
  if (operation->isCmpXChg()) {
    const Place expected = pointee(operation->getVal1());
    const ExprId desired = input(operation->getVal2());
    const bool weak =
        name.ends_with("weak") || (!standard && program().constantOf(value(operation->getWeak())) != 0);
    ExprId old;
    ExprId swapped = compareAndSwap(object, read(expected), desired, weak, old);
    maybe(builder_.make(Op::Equal, ir::kInt, {swapped, builder_.constant(ir::kInt, 0)}),
          [&] { write(expected, old); });
    // A weak compare-and-swap may fail spuriously, so its result must not tell the solver anything.
    if (weak && !unit_->isExecutable()) swapped = builder_.make(Op::Either, ir::kInt, {swapped, swapped});
    return builder_.cast(typeOf(operation), swapped);
  }
  const ExprId operand = input(operation->getVal1());
  ExprId result;
  if (whole) {
    indivisibly(unit_->isExecutable(), [&] {
      result = snapshot(object);
      write(object, operand);
    });
  } else {
    result = atomicUpdate({name, object, operand, standard});
  }
  return indirect ? write(pointee(operation->getVal2()), result) : result;
}

}  // namespace weft::frontend
