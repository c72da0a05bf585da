// Appends instructions to a `Code`, one function at a time.
#pragma once

#include "machine/code.h"

namespace weft::machine {

/// A register, or the complement of a constant's index.
using Operand = int;

class Assembler {
 public:
  explicit Assembler(const Layout& layout) : layout_(&layout) {}

  Code& code() { return code_; }
  const Layout& layout() const { return *layout_; }
  ir::Type pointerType() const { return layout_->program().pointerType(); }

  void beginFunction();
  /// The entry is the function's first instruction.
  vm_function endFunction();
  /// What the instructions that follow come from. `flags` are added to each.
  void setOrigin(ir::NodeId node, source::StatementId statement, unsigned flags);

  Operand constant(std::uint64_t bits);
  Operand temporary() { return registers_++; }
  Operand registerOf(ir::VariableId variable);
  std::uint32_t list(const std::vector<Operand>& items);

  std::uint32_t here() const { return static_cast<std::uint32_t>(code_.instructions.size()); }
  /// The instruction goes on with the next one that is added.
  vm_instruction& add(vm_op op, ir::Type type, Operand a = 0, Operand b = 0, Operand c = 0);
  /// The same, for one with a result.
  Operand compute(vm_op op, ir::Type type, Operand a = 0, Operand b = 0);
  Operand cast(Operand value, ir::Type from, ir::Type to);
  /// For one of C's binary operators. `type` is that of the operands.
  Operand apply(ir::Op op, ir::Type type, Operand left, Operand right);
  void call(Operand callee, const std::vector<Operand>& arguments, const std::vector<Operand>& results = {});
  void stop(vm_status status);
  /// The instruction added last.
  vm_instruction& last() { return code_.instructions.back(); }

 private:
  const Layout* layout_;
  Code code_;
  std::uint32_t entry_ = 0;
  Operand registers_ = 1;
  vm_instruction origin_{};
  std::map<ir::VariableId, Operand> variables_;
  std::map<std::uint64_t, Operand> constants_;
  std::map<std::pair<source::FileId, std::uint32_t>, std::uint32_t> places_;
};

/// The constant that stands for a function's address.
Operand addressOfFunction(Assembler& assembler, std::size_t index);

}  // namespace weft::machine
