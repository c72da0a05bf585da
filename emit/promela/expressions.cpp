// IR expressions, registers and addresses in Promela.
#include <fmt/format.h>

#include "emit/promela/arithmetic.h"
#include "emit/promela/process.h"

namespace weft::emit::promela {

using ir::NodeId;
using ir::Op;
using ir::VariableId;

std::string ProcessWriter::helper(const std::string& name) { return *locals_.insert("weft_" + name).first; }

std::string ProcessWriter::nameOf(VariableId variable) {
  const auto entry = names_
                         .try_emplace(variable, fmt::format("r{}_{}", variable.index(),
                                                            identifier(program_->variables[variable].name)))
                         .first;
  return *locals_.insert(entry->second).first;
}

/// The temporaries that live within one statement share a few variables, which keeps states small.
void ProcessWriter::nameTemporaries(ir::FunctionId function) {
  std::map<VariableId, std::set<source::StatementId>> users;
  for (const NodeId id : program_->functions[function].liveNodes) {
    const ir::Node& node = program_->nodes[id];
    const auto note = [&](VariableId variable) {
      users[variable].insert(program_->source.whole(node.statement));
    };
    if (node.result) note(node.result);
    if (node.kind == ir::NodeKind::Call) std::ranges::for_each(program_->calls[node.call].results, note);
    program_->forEachOperand(node, [&](ir::ExprId operand) { program_->forEachRegister(operand, note); });
  }
  const ir::Function& it = program_->functions[function];
  std::map<source::StatementId, int> counts;
  for (const auto& [variable, statements] : users) {
    const bool brief = statements.size() == 1 && program_->variables[variable].name.empty() &&
                       !contains(it.results, variable) && !contains(it.parameters, variable);
    // A macro's statement may have others nested in it (its `head` is then one byte), so its temporaries may
    // be live across theirs.
    const source::StatementId statement = *statements.begin();
    const bool plain = statement && program_->source.statements[statement].head.end >
                                        program_->source.statements[statement].head.begin + 1;
    if (brief && plain && plan_->isNeeded(variable))
      names_.try_emplace(variable, fmt::format("f{}_{}", function.index(), counts[statement]++));
  }
}

std::string ProcessWriter::addressOf(VariableId object) {
  const ir::Variable& variable = program_->variables[object];
  if (variable.storage == ir::Storage::Thread) return helper(fmt::format("thread{}", object.index()));
  const std::int64_t base = model_->storage.baseOf(object);
  if (variable.storage != ir::Storage::Local || model_->storage.copiesOf(object) == 1) return literal(base);
  if (variable.captured) plan_->refuse(at_, "parallel sections in a function that several threads run");
  return fmt::format("({} + _pid * {})", base, model_->storage.sizeOf(object));
}

std::string ProcessWriter::allocate(VariableId object) {
  const std::uint32_t copies = model_->storage.copiesOf(object);
  if (copies == 1) return literal(model_->storage.baseOf(object));
  const auto [entry, isNew] = allocations_.try_emplace({program_->nodes[at_].call, object}, helper("block"));
  if (isNew) {
    const std::string count = fmt::format("weft_blocks{}", object.index());
    model_->globals.insert("byte " + count);
    line(fmt::format("atomic {{ assert(weft_within_max_blocks || {0} < {1}); {2} = {3} + {0} * {4}; {0}++ }}",
                     count, copies, entry->second, model_->storage.baseOf(object),
                     model_->storage.sizeOf(object)));
  }
  return entry->second;
}

// The recursion below is bounded: expressions are shallow.
std::string ProcessWriter::translate(ir::ExprId id) {
  const ir::Expr& it = program_->expressions[id];
  if (it.type.kind == ir::Type::Float || (it.type == ir::kOpaque && ir::isOperator(it.op)))
    plan_->refuse(at_, "floating-point numbers, or integers over 64 bits");
  const auto operand = [&](std::size_t index) {
    return it.operands.at(index) ? translate(it.operands.at(index)) : "";
  };
  const ir::Type from = it.operands[0] ? program_->expressions[it.operands[0]].type : it.type;
  switch (it.op) {
    case Op::Constant:
      if (it.type.bits > 32 && it.number != static_cast<std::int32_t>(it.number))
        plan_->refuse(at_, "a constant that needs more than 32 bits");
      return literal(it.number);
    case Op::Register: return nameOf(it.variable());
    case Op::Address: return addressOf(it.variable());
    case Op::Allocate: return allocate(it.variable());
    case Op::Decay:
    case Op::Descriptor: return operand(0);
    case Op::Offset:
    case Op::Index: {
      const std::string base = operand(0);
      const auto count = it.op == Op::Offset ? 1 : program_->constantOf(it.operands[1]);
      if (count && base.find_first_not_of("0123456789") == std::string::npos)
        return literal(std::stoll(base) + (*count * it.number));
      return count ? fmt::format("({} + {})", base, literal(*count * it.number))
                   : fmt::format("({} + {} * {})", base, operand(1), literal(it.number));
    }
    case Op::Cast:
      if (from == ir::kOpaque && !program_->nodes[at_].call)
        plan_->refuse(at_, "a bit-field, a variadic argument or a value of an unusual type");
      return converted(operand(0), from, it.type, checks_);
    case Op::Unknown:
    case Op::Either:
    case Op::Within:
    case Op::Reachable: {
      const ir::CallId call = program_->libraryCallOf(program_->nodes[at_]);
      plan_->refuse(at_, call ? "a value that " + program_->calls[call].name + "() gives"
                              : "a value that the analysis does not follow exactly, such as a difference of "
                                "pointers or the outcome of a weak compare-and-swap");
    }
    default: {
      const std::string left = operand(0);
      return applied(it.op, from, left, operand(1), checks_);
    }
  }
}

std::string ProcessWriter::valueAt(NodeId node, ir::ExprId expression) {
  at_ = node;
  const ir::Function& function = program_->functions[program_->nodes[node].function];
  if (program_->nodes[node].function == program_->start && program_->nodes[node].kind == ir::NodeKind::Call &&
      program_->expressions[expression].op != Op::Address) {
    plan_->refuse(function.entry, "the arguments of the entry function");
  }
  std::string value = translate(expression);
  for (const std::string& check : std::exchange(checks_, {}))
    line("assert(weft_within_range || " + check + ")");
  return value;
}

std::string ProcessWriter::constant(ir::ExprId expression) {
  at_ = program_->functions[program_->start].entry;
  const std::string value = translate(expression);
  // An initialiser of an array may hold plain numbers only.
  return value.starts_with("(-") && value.find(' ') == std::string::npos ? value.substr(1, value.size() - 2)
                                                                         : value;
}

}  // namespace weft::emit::promela
