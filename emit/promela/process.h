#pragma once

#include <set>

#include "emit/promela/storage.h"

namespace weft::emit::promela {

enum class Property : std::uint8_t { Assertions, Deadlock, Temporal };

/// What the processes of one model share.
struct Model {
  const Plan& plan;
  Storage& storage;
  /// Violations are checked with any property; it decides what the end of the process is.
  Property property = Property::Assertions;
  bool checksAssertions = false;
  /// Further functions whose call is a violation.
  std::vector<std::string> violations;
  bool hasAtomicSections = false;
  /// Declarations that the processes have asked for.
  std::set<std::string> globals;
  std::size_t localCount = 0;
};

/// Writes the proctype of one thread, with every call inlined.
class ProcessWriter {
 public:
  ProcessWriter(Model& model, tcfg::ThreadId thread)
      : model_(&model), plan_(&model.plan), program_(&model.plan.program()), thread_(thread) {}

  std::string write();
  /// Of a static initialiser.
  std::string constant(ir::ExprId expression);

 private:
  /// What to do with the cells of one alternative, and when that is possible.
  using Action = std::function<std::string(const std::string& cell)>;

  // process.cpp
  void line(const std::string& text);
  std::string newLabel();
  void inlineFunction(ir::FunctionId function);
  void writeNode(ir::NodeId id);
  void writeFlow(ir::NodeId id, const std::string& prefix);
  void writeCall(ir::NodeId id);
  void writeAssignment(ir::NodeId id);
  void writeAccess(ir::NodeId id);
  void writeHalt();
  ir::VariableId awaitedResult() const;
  /// One step. `enabled` may be null.
  void access(const std::vector<Alternative>& alternatives, const Action& enabled, const Action& action);
  std::string blocking();

  // expressions.cpp
  std::string nameOf(ir::VariableId variable);
  void nameTemporaries(ir::FunctionId function);
  /// Also writes the checks that the value needs.
  std::string valueAt(ir::NodeId node, ir::ExprId expression);
  std::string translate(ir::ExprId id);
  std::string addressOf(ir::VariableId object);
  std::string allocate(ir::VariableId object);
  std::string helper(const std::string& name);

  // concurrency.cpp
  void writeSpawn(ir::NodeId id);
  void writeJoin(ir::NodeId id);
  void writeSynchronisation(ir::NodeId id);
  void writeCondition(ir::NodeId id, const std::vector<Alternative>& cells);
  void writeTransfer(ir::NodeId id);
  void attempt(ir::NodeId id, const std::vector<Alternative>& cells, const Action& enabled,
               const Action& action);

  Model* model_;
  const Plan* plan_;
  const ir::Program* program_;
  tcfg::ThreadId thread_;
  std::string body_;
  ir::NodeId at_;
  std::string lastPlace_;
  std::vector<std::string> checks_;
  std::map<ir::VariableId, std::string> names_;
  std::set<std::string> locals_;
  std::map<std::pair<ir::CallId, ir::VariableId>, std::string> allocations_;
  std::size_t labels_ = 0;
  std::size_t nodes_ = 0;
};

}  // namespace weft::emit::promela
