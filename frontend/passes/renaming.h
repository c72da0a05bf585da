// Rewrites the ids inside IR records, for merging units and for cloning functions. `rename` is called with a
// reference to each id, including those that are none.
#pragma once

#include "ir/program.h"

namespace weft::frontend {

template <class Rename>
void renameIn(ir::Node& node, Rename& rename) {
  rename(node.function);
  rename(node.statement);
  rename(node.call);
  rename(node.result);
  rename(node.address);
  rename(node.value);
  rename(node.skip);
  for (ir::NodeId& successor : node.successors) rename(successor);
}

template <class Rename>
void renameIn(ir::Expr& expression, Rename& rename) {
  for (ir::ExprId& operand : expression.operands) rename(operand);
  rename(expression.field);
  if (!expression.namesVariable()) return;
  ir::VariableId variable = expression.variable();
  rename(variable);
  expression.number = variable.index();
}

template <class Rename>
void renameIn(ir::Call& call, Rename& rename) {
  rename(call.callee);
  rename(call.handle);
  rename(call.block);
  rename(call.outer);
  for (ir::Argument& argument : call.arguments) {
    rename(argument.value);
    for (ir::Leaf& leaf : argument.pointee) rename(leaf.field);
  }
  for (ir::VariableId& result : call.results) rename(result);
}

template <class Rename>
void renameIn(ir::Function& function, Rename& rename) {
  rename(function.code);
  rename(function.statement);
  rename(function.entry);
  rename(function.exit);
  rename(function.variadic);
  for (ir::VariableId& parameter : function.parameters) rename(parameter);
  for (ir::VariableId& result : function.results) rename(result);
}

template <class Rename>
void renameIn(ir::Variable& variable, Rename& rename) {
  rename(variable.function);
  rename(variable.symbol);
  rename(variable.statement);
  rename(variable.record);
  for (ir::InitialValue& initial : variable.initial) {
    rename(initial.value);
    rename(initial.field);
  }
}

template <class Rename>
void renameIn(source::Statement& statement, Rename& rename) {
  rename(statement.file);
  rename(statement.parent);
  rename(statement.symbol);
  for (source::StatementId& companion : statement.companions) rename(companion);
  for (source::StatementId& label : statement.labels) rename(label);
  for (source::SymbolId& mention : statement.mentions) rename(mention);
}

}  // namespace weft::frontend
