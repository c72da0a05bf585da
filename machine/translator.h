// Translates executable IR into instructions. The work is spread over translate_*.cpp.
#pragma once

#include "machine/observer.h"

namespace weft::machine {

class Translator {
 public:
  Translator(const Layout& layout, const Property& property, const Translation& how);
  Code run();

 private:
  const ir::Node& node() const { return program_->nodes[node_]; }
  const ir::Expr& at(ir::ExprId id) const { return program_->expressions[id]; }

  // translate_control.cpp
  void require(ir::VariableId variable);
  void translate(ir::FunctionId function);
  bool isKept(source::StatementId statement) const;
  bool isChosen(source::StatementId statement) const;
  bool isInSection(ir::NodeId id) const;
  void translateNode();
  void translateDropped();
  void translateEffect();
  void enterFunction();
  void goTo(ir::NodeId target);
  /// Adds a branch or a choice, and lets what `taken` adds follow if it holds. That must not fall through.
  void when(vm_op op, ir::Type type, Operand condition, const std::function<void()>& taken);
  void branch();
  void chooseCase(bool freely);
  void refuse(const std::string& reason);

  // translate_values.cpp
  Operand value(ir::ExprId id);
  Operand operation(const ir::Expr& it);
  Operand addressOf(ir::VariableId variable);
  /// In the runtime, it is an event only if `flags` say so: the number of a thread differs between
  /// reductions.
  Operand pinned(Operand operand, ir::Type type, unsigned flags = 0);
  Operand input(ir::Type type);
  void assign(ir::VariableId variable, Operand operand);
  void assignment();
  void load();
  void store();
  /// Makes unknown what a model writes through an address.
  void forget(ir::ExprId address, vm_extent extent);
  /// Adds a write by `write`, and lets the observer see it if it may be to `address`. That may be none.
  void observed(ir::ExprId address, const std::function<void()>& write);

  // translate_calls.cpp
  void call();
  bool primitive(const std::string& name, const std::vector<Operand>& arguments, Operand result);
  bool writingPrimitive(const std::string& name, const std::vector<Operand>& arguments);
  void initialiseThreadLocals();
  Operand callRuntime(const char* name, const std::vector<Operand>& arguments);
  void libraryCall();
  void spawn();
  void synchronise();

  const Layout* layout_;
  const ir::Program* program_;
  const Property* property_;
  const Translation* how_;
  Assembler out_;
  Observer observer_;
  IdSet<ir::VariableId> required_;
  std::vector<ir::VariableId> open_;
  IdSet<ir::FunctionId> runtime_;
  /// The function that starts each OpenMP section.
  std::map<ir::FunctionId, ir::FunctionId> parents_;
  /// The library calls of functions without a model, and the temporaries of models with their values.
  std::set<ir::CallId> inputCalls_;
  std::map<ir::VariableId, ir::ExprId> modelValues_;

  ir::FunctionId function_;
  ir::NodeId node_;
  /// Of this function: the first instruction of each node, and the jumps that lead to nodes.
  std::map<ir::NodeId, std::uint32_t> labels_;
  std::vector<std::pair<std::uint32_t, ir::NodeId>> jumps_;
};

}  // namespace weft::machine
