#pragma once

#include <string>

#include "ir/program.h"

namespace weft::ir {

/// Appends nodes to one function. Control falls from the last node to the next one added, and so
/// does that node's `skip` edge, even where control itself does not.
class Builder {
 public:
  explicit Builder(Program& program) : program_(&program) {}

  Program& program() const { return *program_; }
  FunctionId function() const { return function_; }
  source::StatementId statement() const { return statement_; }
  void setStatement(source::StatementId statement) { statement_ = statement; }
  /// Marks the nodes that follow as effects of this library call.
  void setCall(CallId call) { call_ = call; }

  /// Adds a function with no body.
  FunctionId declareFunction(const std::string& name);
  void beginFunction(FunctionId function);
  void endFunction();
  /// Turns an existing node into a `Nop` and goes on from it. Returns the node's old successor.
  NodeId replace(NodeId node);
  /// Goes on after an existing node. Returns its old successor.
  NodeId insertAfter(NodeId node);

  VariableId addVariable(Storage storage, std::string name, std::int64_t size = 0);
  VariableId temporary(Type type);

  Type typeOf(ExprId expression) const { return program_->expressions[expression].type; }
  ExprId make(Op op, Type type, std::array<ExprId, 3> operands, std::int64_t number = 0);
  ExprId constant(Type type, std::int64_t value);
  ExprId read(VariableId variable);
  ExprId address(VariableId variable);
  ExprId unknown(Type type, ExprId first = {}, ExprId second = {});
  /// Either operand may be absent.
  ExprId either(ExprId first, ExprId second);
  ExprId within(ExprId pointer) { return make(Op::Within, program_->pointerType(), {pointer}); }
  ExprId offset(ExprId pointer, std::int64_t bytes);
  ExprId cast(Type type, ExprId value);
  /// `value != 0`, as an int.
  ExprId truth(ExprId value);

  NodeId add(Node node);
  /// The node added last.
  Node& last() const { return program_->nodes[last_]; }
  void assign(VariableId result, ExprId value);
  /// Evaluates `value` now, and returns an expression that later assignments do not change.
  ExprId freeze(ExprId value);
  /// Says that the behaviour is undefined for some values of `value`, so that a reduction keeps it right.
  void relyOn(ExprId value);
  ExprId load(Type type, ExprId address, std::int64_t size);
  void store(ExprId address, ExprId value, std::int64_t size);
  void synchronise(NodeKind kind, Primitive primitive, ExprId address);
  void call(Call call);

  /// A `Nop` that is not yet placed.
  NodeId label();
  void place(NodeId label);
  /// Falls to `label`, also when statements are blanked. Nothing falls to what follows.
  void flowTo(NodeId label);
  /// A jump statement: when it is blanked, control goes to what follows.
  void jump(NodeId label);
  /// A constant condition makes a `Jump`. Blanked, it goes to `no`.
  void branch(ExprId condition, NodeId yes, NodeId no);
  /// Control stops at the last node, unless its statement is blanked.
  void stop() { falls_ = false; }

 private:
  void link(NodeId next);

  Program* program_;
  FunctionId function_;
  source::StatementId statement_;
  CallId call_;
  NodeId last_;
  bool falls_ = false;
  bool skips_ = false;
};

}  // namespace weft::ir
