// Where the machine keeps each object of a program. All reductions of the program share it.
#pragma once

#include "ir/executable.h"
#include "machine/vm/format.h"

namespace weft::machine {

class Layout {
 public:
  /// Throws `Error` for a target that the machine is not like.
  explicit Layout(const ir::Executable& executable);

  const ir::Executable& executable() const { return *executable_; }
  const ir::Program& program() const { return executable_->program; }
  /// With the fields that describe memory.
  const vm_header& header() const { return header_; }
  const std::map<std::uint32_t, vm_static_page>& pages() const { return pages_; }
  const std::vector<vm_object>& objects() const { return objects_; }

  /// Of a function or a static object. For a thread-local, it is where its first value is.
  std::uint64_t addressOf(ir::VariableId variable) const { return addresses_[variable]; }
  /// Its number among the locals of its function, or among the thread-locals.
  std::uint32_t indexOf(ir::VariableId variable) const { return indices_[variable]; }
  const std::vector<ir::VariableId>& localsOf(ir::FunctionId function) const { return locals_[function]; }
  const std::vector<ir::VariableId>& threadLocals() const { return threadLocals_; }
  std::uint64_t sizeOf(ir::VariableId variable) const;
  /// The function or static object at an address, or none.
  ir::VariableId objectAt(std::uint64_t address) const;

  /// The variable that an address is computed from without a pointer, or none.
  ir::VariableId baseOf(ir::ExprId address) const;
  /// Whether a pointer may lead to it.
  bool escapes(ir::VariableId variable) const { return escaping_.contains(variable); }
  /// Whether no two threads can conflict at an address.
  bool isPrivate(ir::ExprId address) const;

 private:
  void findUses();
  void noteEscapes(ir::ExprId value);
  void place(ir::VariableId variable);
  void initialise(ir::VariableId variable);
  std::optional<std::uint64_t> valueOf(ir::ExprId constant) const;
  void write(std::uint64_t address, std::uint64_t size, std::optional<std::uint64_t> value);

  const ir::Executable* executable_;
  vm_header header_{};
  std::uint64_t end_ = VM_FIRST_STATIC;
  std::map<std::uint32_t, vm_static_page> pages_;
  std::vector<vm_object> objects_;
  std::map<std::uint64_t, ir::VariableId> byAddress_;
  Table<ir::VariableId, std::uint64_t> addresses_;
  Table<ir::VariableId, std::uint32_t> indices_;
  Table<ir::FunctionId, std::vector<ir::VariableId>> locals_;
  std::vector<ir::VariableId> threadLocals_;
  IdSet<ir::VariableId> named_;
  IdSet<ir::VariableId> escaping_;
  IdSet<ir::VariableId> written_;
};

/// The bits of a constant, as the machine holds them.
std::uint64_t bitsOf(const ir::Expr& constant);

}  // namespace weft::machine
