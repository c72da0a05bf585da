#include "memory/value_cells.h"

namespace weft::memory {

using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

ValueCells::ValueCells(const ir::Program& program, PointerGraph& graph, bool withExpressions)
    : program_(&program),
      graph_(&graph),
      withExpressions_(withExpressions),
      cursors_(program),
      hasPools_(std::ranges::any_of(program.variables, &ir::Variable::carved)),
      registers_(program.variables.size()),
      definitions_(program.variables.size()),
      redefined_(program.variables.size()) {
  countDefinitions();
}

void ValueCells::enter(ir::FunctionId function) {
  releasing_ = program_->functions[function].releases;
  reaching_.emplace(*program_, function, redefined_);
}

void ValueCells::countDefinitions() {
  for (const ir::Node& node : program_->nodes) {
    if (node.result) ++definitions_[node.result];
  }
  for (const ir::Function& function : program_->functions) {
    for (const VariableId parameter : function.parameters) ++definitions_[parameter];
  }
  for (const VariableId id : program_->variables.ids()) {
    const ir::Type type = program_->variables[id].type;
    const bool isWide = type == ir::kOpaque || (type.isBitVector() && type.bits >= program_->pointerBits);
    if (definitions_[id] > 1 && isWide) redefined_.insert(id);
  }
  for (const ir::Call& call : program_->calls) {
    for (const VariableId result : call.results) {
      definitions_[result] += 2;
      redefined_.erase(result);
    }
  }
  for (const ir::Function& function : program_->functions) {
    for (const VariableId parameter : function.parameters) ++definitions_[parameter];
    for (const VariableId result : function.results) {
      definitions_[result] += 2;
      redefined_.erase(result);
    }
  }
}

CellId ValueCells::registerCell(VariableId id) {
  if (definitions_[id] == 0) return registers_[id];
  if (!registers_[id]) registers_[id] = graph_->addCell();
  return registers_[id];
}

/// A definition that no node has used yet needs no cell of its own.
void ValueCells::define(NodeId node, CellId value) {
  const VariableId id = program_->nodes[node].result;
  if (redefined_.contains(id)) {
    if (const auto [entry, isNew] = definedAt_.try_emplace(node, value); !isNew)
      graph_->include(value, entry->second);
  } else if (definitions_[id] == 1 && !registers_[id]) {
    registers_[id] = value;
    definitions_[id] = 0;
  } else {
    graph_->include(value, registerCell(id));
  }
}

/// What a register may hold at the node that is being added.
CellId ValueCells::valueOf(VariableId id) {
  if (!redefined_.contains(id)) return registerCell(id);
  std::vector<CellId> cells;
  for (const NodeId definition : reaching_->of(id)) {
    const ir::Node& node = program_->nodes[definition];
    if (node.kind != NodeKind::Entry) {
      const auto [entry, isNew] = definedAt_.try_emplace(definition);
      cells.push_back(isNew ? entry->second = graph_->addCell() : entry->second);
    } else if (contains(program_->functions[node.function].parameters, id)) {
      cells.push_back(registerCell(id));
    }
  }
  return graph_->unionOf(std::move(cells));
}

/// Whether an operator may leave whole bytes of its operands as they were, or let them be restored.
bool ValueCells::movesBytes(const ir::Expr& it) const {
  const auto number = program_->constantOf(it.operands[1]);
  if (it.op == Op::And) return number && std::popcount(static_cast<std::uint64_t>(*number)) >= 8;
  if (it.op == Op::ShiftLeft || it.op == Op::ShiftRight) return number.value_or(0) % 8 == 0;
  return it.op == Op::Or || it.op == Op::Xor;
}

// The recursion below is bounded: expressions are shallow.

CellId ValueCells::cellOf(ExprId id, bool accessed) {
  return id ? noted(id, evaluate(id, accessed)) : CellId();
}

CellId ValueCells::noted(ExprId id, CellId cell) {
  if (cell && withExpressions_) evaluated_[id].push_back(cell);
  return cell;
}

CellId ValueCells::selecting(ir::FieldId field, CellId pointer) {
  return field ? graph_->derived({Rule::Select, 0, field}, pointer) : pointer;
}

CellId ValueCells::leaving(bool backwards, CellId pointer) {
  return backwards && hasPools_ ? graph_->derived({Rule::Leave, releasing_ ? 1 : 0}, pointer) : pointer;
}

/// With `forwards`, the pointer is known not to move back.
Rule ValueCells::decayOf(const ir::Expr& decay, std::int64_t arraySize, bool forwards) const {
  if (const auto header = program_->constantOf(decay.operands[1])) return {Rule::Pass, *header};
  return {arraySize == 0 && forwards ? Rule::Loosen : Rule::Decay, arraySize, decay.field};
}

CellId ValueCells::evaluate(ExprId id, bool accessed) {
  const ir::Expr& it = program_->expressions[id];
  switch (it.op) {
    case Op::Offset:
      return graph_->derived({Rule::Move, it.number, it.field},
                             leaving(it.number < 0, cellOf(it.operands[0], accessed)));
    case Op::Decay:
      return graph_->derived(decayOf(it, it.number, static_cast<bool>(it.field)),
                             cellOf(it.operands[0], accessed));
    case Op::Index: return indexed(id, accessed);
    default: return selecting(it.field, computed(it, accessed));
  }
}

CellId ValueCells::computed(const ir::Expr& it, bool accessed) {
  const auto operand = [&](std::size_t index) { return cellOf(it.operands.at(index), accessed); };
  switch (it.op) {
    case Op::Register: return valueOf(it.variable());
    case Op::Address:
    case Op::Allocate: return graph_->addressOf(it.variable());
    case Op::Either: return graph_->unionOf({operand(0), operand(1)});
    case Op::Within:
      return graph_->derived(
          it.number == ir::kOnlyLibraryObjects ? Rule{Rule::KeepOwned} : Rule{Rule::Index, 1}, operand(0));
    case Op::Reachable: return graph_->reachableFrom(operand(0));
    case Op::Descriptor: return slotOf(it, operand(0));
    case Op::Cast: return it.type.kind == ir::Type::Float ? CellId() : operand(0);
    case Op::Constant:
    case Op::Unknown: return {};
    default:
      if (it.isComparison() || it.type.kind == ir::Type::Float) return {};
      // An integer that is narrower than a pointer holds a piece of one, which only bit operations keep.
      if (it.type != ir::kOpaque && it.type.bits < program_->pointerBits) {
        if (!movesBytes(it)) return {};
        return graph_->unionOf({operand(0), it.op == Op::Or || it.op == Op::Xor ? operand(1) : CellId()});
      }
      return graph_->derived({Rule::Widen}, graph_->unionOf({operand(0), operand(1)}));
  }
}

CellId ValueCells::slotOf(const ir::Expr& descriptor, CellId handle) {
  const ExprId table = descriptor.operands[1];
  handles_.push_back(graph_->addCell());
  graph_->include(handle, handles_.back());
  return graph_->derived({.kind = Rule::Descriptor,
                          .number = descriptor.number,
                          .table = table ? program_->expressions[table].variable() : program_->files},
                         handles_.back());
}

bool ValueCells::widenUnknownHandles() {
  std::erase_if(handles_, [&](CellId handle) { return !(*graph_)[handle].empty(); });
  for (const CellId handle : handles_) graph_->include(graph_->addressOf(program_->files), handle);
  return !std::exchange(handles_, {}).empty();
}

bool ValueCells::isNegated(ExprId count) const {
  while (program_->expressions[count].op == Op::Cast) count = program_->expressions[count].operands[0];
  return program_->expressions[count].op == Op::Negate;
}

bool ValueCells::isUnsigned(ExprId count) const {
  const ir::Expr& it = program_->expressions[count];
  const ir::Type from = it.op == Op::Cast ? program_->expressions[it.operands[0]].type : it.type;
  return it.type.kind == ir::Type::Unsigned || (from.kind == ir::Type::Unsigned && from.bits < it.type.bits);
}

CellId ValueCells::indexed(ExprId id, bool accessed) {
  const ir::Expr& it = program_->expressions[id];
  const auto count = program_->constantOf(it.operands[1]);
  const std::int64_t scale = std::abs(it.number);
  std::int64_t bytes = 0;
  const bool known = count && !__builtin_mul_overflow(*count, it.number, &bytes);
  // Null plus an integer is how some code makes a pointer of one.
  if (!known && program_->constantOf(it.operands[0]))
    return selecting(it.field, cellOf(it.operands[1], accessed));
  if (known && bytes == 0) return selecting(it.field, cellOf(it.operands[0], accessed));
  const bool backwards = known ? bytes < 0 : it.number < 0 || isNegated(it.operands[1]);
  // `s.first[i]` stays in its array, though a pointer that is made of `s.first` may walk all of `s`.
  const ir::Expr& base = program_->expressions[it.operands[0]];
  const bool forwards = !backwards && (known || base.field || isUnsigned(it.operands[1]));
  CellId pointer = base.op == Op::Decay ? graph_->derived(decayOf(base, std::abs(base.number), forwards),
                                                          cellOf(base.operands[0], accessed))
                                        : cellOf(it.operands[0], accessed);
  pointer = leaving(backwards, pointer);
  // A step back over a member is `container_of`.
  if (known && (accessed || !program_->goesThroughPointer(id) || (scale == 1 && bytes < -1)))
    return graph_->derived({Rule::Step, bytes, it.field}, pointer);
  if (!backwards) return graph_->derived({Rule::Index, scale, it.field}, pointer);
  // A step back may leave the array, as from a payload to its header. In `*(end - n)` it is taken not to.
  return accessed ? graph_->derived({Rule::Retreat, scale, it.field}, pointer)
                  : graph_->derived({Rule::Index, scale, it.field}, graph_->derived({Rule::Decay}, pointer));
}

/// An access at a constant offset in a member, as `memcpy` of a struct makes, stays in that member.
CellId ValueCells::addressOf(const ir::Node& node) {
  const ir::Expr* it = node.address ? &program_->expressions[node.address] : nullptr;
  if (it == nullptr || it->op != Op::Offset || it->field || it->number < 0 || node.size <= 0)
    return cellOf(node.address, true);
  return noted(node.address,
               graph_->derived({.kind = Rule::Move, .number = it->number, .reach = it->number + node.size},
                               cellOf(it->operands[0], true)));
}

CellId ValueCells::storedBy(NodeId id) {
  const ExprId value = program_->nodes[id].value;
  if (!cursors_.stepsBack(id)) return cellOf(value);
  const CellId pointer = cellOf(program_->expressions[value].operands[0]);
  if (pointer) stepsBack_.emplace_back(id, pointer);
  return noted(value, graph_->derived({Rule::Index, 1}, pointer));
}

}  // namespace weft::memory
