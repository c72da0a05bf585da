// Writes the Promela processes. `ProcessWriter` is spread over three files, which its declaration names.
#pragma once

#include <set>

#include "emit/promela/storage.h"

namespace weft::emit::promela {

enum class Property : std::uint8_t { Assertions, Deadlock, Temporal };

/// What the processes of one model share.
struct Model {
  const Plan& plan;
  Storage& storage;
  /// Assertions are checked under any property. The property decides how blocking and the program's exit are
  /// written.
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
  /// Promela for the constant expression of a static initialiser.
  std::string constant(ir::ExprId expression);

 private:
  /// Gives the Promela statement, or the condition, for one memory cell.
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
  /// Writes one atomic step that applies `action` to the cells of the alternative that the address selects.
  /// The step blocks until `enabled` holds, unless that is null.
  void access(const std::vector<Alternative>& alternatives, const Action& enabled, const Action& action);
  std::string blocking();

  // expressions.cpp
  std::string nameOf(ir::VariableId variable);
  void nameTemporaries(ir::FunctionId function);
  /// Promela for an expression at a node. First writes the assertions that its arithmetic is exact.
  std::string valueAt(ir::NodeId node, ir::ExprId expression);
  std::string translate(ir::ExprId id);
  std::string addressOf(ir::VariableId object);
  std::string allocate(ir::VariableId object);
  /// Declares the local `weft_<name>` in this process, and returns that name.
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
  /// The node being written, for comments and errors.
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
