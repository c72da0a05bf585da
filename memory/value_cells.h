// The part of the points-to analysis that turns registers and expressions into cells of the pointer graph. It
// has the rules for pointer arithmetic.
#pragma once

#include "memory/cursors.h"
#include "memory/pointer_graph.h"
#include "memory/reaching_definitions.h"

namespace weft::memory {

class ValueCells {
 public:
  /// With `withExpressions`, `evaluated` remembers the cells of each expression.
  ValueCells(const ir::Program& program, PointerGraph& graph, bool withExpressions);

  /// Starts on a function. `moveTo` must then be called for each of its live nodes in turn.
  void enter(ir::FunctionId function);
  void moveTo(ir::NodeId node) { reaching_->moveTo(node); }

  /// The cell for the pointers that an expression may hold; none if it holds none. With `accessed`, the value
  /// is dereferenced at once, so a constant offset cannot feed a cycle and can stay exact.
  CellId cellOf(ir::ExprId id, bool accessed = false);
  /// The cell for what a load or store accesses.
  CellId addressOf(const ir::Node& node);
  CellId storedBy(ir::NodeId id);
  /// The cell for all values of a register; for one whose definitions are told apart, just for its argument.
  CellId registerCell(ir::VariableId id);
  void define(ir::NodeId node, CellId value);
  /// Lets each descriptor of unknown origin be any. Returns whether there is one.
  bool widenUnknownHandles();

  const std::unordered_map<ir::ExprId, std::vector<CellId>>& evaluated() const { return evaluated_; }
  /// The stores that take a cursor back by a byte, each with the pointer.
  const std::vector<std::pair<ir::NodeId, CellId>>& stepsBack() const { return stepsBack_; }

 private:
  void countDefinitions();
  CellId valueOf(ir::VariableId id);
  bool movesBytes(const ir::Expr& it) const;
  CellId noted(ir::ExprId id, CellId cell);
  CellId selecting(ir::FieldId field, CellId pointer);
  CellId leaving(bool backwards, CellId pointer);
  Rule decayOf(const ir::Expr& decay, std::int64_t arraySize, bool forwards) const;
  CellId evaluate(ir::ExprId id, bool accessed);
  CellId computed(const ir::Expr& it, bool accessed);
  CellId slotOf(const ir::Expr& descriptor, CellId handle);
  bool isNegated(ir::ExprId count) const;
  bool isUnsigned(ir::ExprId count) const;
  CellId indexed(ir::ExprId id, bool accessed);

  const ir::Program* program_;
  PointerGraph* graph_;
  bool withExpressions_;
  std::unordered_map<ir::ExprId, std::vector<CellId>> evaluated_;
  Cursors cursors_;
  std::vector<std::pair<ir::NodeId, CellId>> stepsBack_;
  bool hasPools_;
  /// The current function takes blocks back into a pool.
  bool releasing_ = false;
  Table<ir::VariableId, CellId> registers_;
  Table<ir::VariableId, std::uint32_t> definitions_;
  /// The registers whose definitions are told apart, the cells of those, and which reach the current node.
  IdSet<ir::VariableId> redefined_;
  std::unordered_map<ir::NodeId, CellId> definedAt_;
  std::optional<ReachingDefinitions> reaching_;
  std::vector<CellId> handles_;
};

}  // namespace weft::memory
