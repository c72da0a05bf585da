// Which globals the program uses only by name, and what they hold at the start. `propagateConstants` asks
// this before any points-to analysis has run, so a global whose address is used in another way may hold
// anything.
#pragma once

#include <optional>

#include "ir/program.h"

namespace weft::frontend {

class ConstantMemory {
 public:
  explicit ConstantMemory(const ir::Program& program);

  /// Whether the address of a variable or function is used other than to load, store or call it by name.
  bool escapes(ir::VariableId variable) const { return escaping_.contains(variable); }
  /// The global that a load or store names, if only such stores can change it.
  ir::VariableId globalOf(const ir::Node& access) const;
  /// What the bytes of such an access hold at the start, read as `type`; none if that is not known.
  std::optional<std::int64_t> initialValue(const ir::Node& access, ir::Type type) const;

 private:
  struct Path {
    /// None if the address goes through a pointer.
    ir::VariableId variable;
    std::optional<std::int64_t> offset;
  };

  Path pathOf(ir::ExprId address) const;
  void noteEscapes(ir::ExprId value);
  void noteNode(const ir::Node& node);

  const ir::Program* program_;
  IdSet<ir::VariableId> escaping_;
};

}  // namespace weft::frontend
