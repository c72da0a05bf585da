// Builds IR: the front end's lowering, library models and passes all add their nodes through it.
#pragma once

#include <string>

#include "ir/program.h"

namespace weft::ir {

/// Appends nodes to one function. Each new node becomes the successor of the one before, and also the target
/// of its `skip` edge. The `skip` edge is added even after a jump or `stop()`, where control does not fall
/// through: it says where control would go if that statement were blanked.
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
  /// Turns an existing node into a `Nop`, and appends further nodes after it. Returns the node that used to
  /// follow (its `skip` target), for the caller to `flowTo` at the end.
  NodeId replace(NodeId node);
  /// As `replace`, but keeps the node.
  NodeId insertAfter(NodeId node);

  VariableId addVariable(Storage storage, std::string name, std::int64_t size = 0);
  VariableId temporary(Type type);

  Type typeOf(ExprId expression) const { return program_->expressions[expression].type; }
  ExprId make(Op op, Type type, std::array<ExprId, 3> operands, std::int64_t number = 0);
  ExprId constant(Type type, std::int64_t value);
  ExprId read(VariableId variable);
  ExprId address(VariableId variable);
  ExprId unknown(Type type, ExprId first = {}, ExprId second = {});
  /// An `Op::Either`. If one operand is absent, returns the other.
  ExprId either(ExprId first, ExprId second);
  ExprId within(ExprId pointer) { return make(Op::Within, program_->pointerType(), {pointer}); }
  ExprId offset(ExprId pointer, std::int64_t bytes);
  /// `pointer`, marked as the address of this member; unchanged if that is none.
  ExprId toMember(ExprId pointer, FieldId field);
  ExprId cast(Type type, ExprId value);
  /// `value != 0`, as an int.
  ExprId truth(ExprId value);

  NodeId add(Node node);
  /// The node added last.
  Node& last() const { return program_->nodes[last_]; }
  void assign(VariableId result, ExprId value);
  /// Evaluates `value` now, and returns an expression that later assignments do not change.
  ExprId freeze(ExprId value);
  /// Adds a `strict` use of `value`. Use it where some values would be undefined behaviour, as for a
  /// `nonnull` argument: a reduction that keeps the statement then keeps what computes the value.
  void relyOn(ExprId value);
  ExprId load(Type type, ExprId address, std::int64_t size);
  void store(ExprId address, ExprId value, std::int64_t size);
  void synchronise(NodeKind kind, Primitive primitive, ExprId address);
  void call(Call call);

  /// Creates a `Nop` to jump to. `place` puts it into the flow of control later.
  NodeId label();
  void place(NodeId label);
  /// Connects the last node to `label` by an edge that no statement stands for, such as a loop's back edge,
  /// so blanking does not change it. The next node added has no edge from the last.
  void flowTo(NodeId label);
  /// Adds a jump statement. If it is blanked, control goes on to the next node added.
  void jump(NodeId label);
  /// Adds a `Branch`, or a `Jump` if the condition is constant. If it is blanked, control goes to `no`.
  void branch(ExprId condition, NodeId yes, NodeId no);
  /// Gives the last node no successor, as after a call of `exit`. It still gets a `skip` edge.
  void stop() { falls_ = false; }

 private:
  void link(NodeId next);

  Program* program_;
  FunctionId function_;
  source::StatementId statement_;
  CallId call_;
  NodeId last_;
  /// Whether `last_` still awaits its fall-through successor, and its `skip` edge.
  bool falls_ = false;
  bool skips_ = false;
};

}  // namespace weft::ir
