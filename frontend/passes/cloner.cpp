#include "frontend/passes/cloner.h"

#include <unordered_map>

#include "frontend/passes/renaming.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;
using ir::VariableId;

namespace {

class Cloner {
 public:
  Cloner(ir::Program& program, FunctionId original) : program_(&program), original_(original) {}

  FunctionId run(const std::vector<NodeId>& nodes) {
    copy_ = program_->functions.add({});
    for (const NodeId node : nodes) nodes_[node] = program_->nodes.add({});
    for (const NodeId node : nodes) program_->nodes[nodes_[node]] = renamed(program_->nodes[node]);
    ir::Function function = renamed(program_->functions[original_]);
    function.original = original_;
    function.code =
        program_->variables.add({.name = function.name, .storage = ir::Storage::Code, .function = copy_});
    program_->functions[copy_] = std::move(function);
    return copy_;
  }

  // The recursion below is bounded: expressions are shallow.
  void operator()(FunctionId& id) const { id = copy_; }
  void operator()(NodeId& id) {
    if (id) id = nodes_.at(id);
  }
  void operator()(ir::CallId& id) { copyOnce(id, program_->calls, calls_); }
  void operator()(ir::ExprId& id) { copyOnce(id, program_->expressions, expressions_); }
  void operator()(VariableId& id) {
    const bool owned = id && program_->variables[id].function == original_ &&
                       program_->variables[id].storage != ir::Storage::Code;
    if (owned) copyOnce(id, program_->variables, variables_);
  }
  void operator()(source::StatementId& /*shared*/) const {}
  void operator()(source::SymbolId& /*shared*/) const {}
  void operator()(ir::RecordId& /*shared*/) const {}
  void operator()(ir::FieldId& /*shared*/) const {}

 private:
  template <class Record>
  Record renamed(Record record) {
    renameIn(record, *this);
    return record;
  }
  template <class Key, class Record>
  void copyOnce(Key& id, Table<Key, Record>& table, std::unordered_map<Key, Key>& copies) {
    if (!id) return;
    if (!copies.contains(id)) {
      Record record = renamed(table[id]);
      copies[id] = table.add(std::move(record));
    }
    id = copies[id];
  }

  ir::Program* program_;
  FunctionId original_;
  FunctionId copy_;
  std::unordered_map<NodeId, NodeId> nodes_;
  std::unordered_map<ir::CallId, ir::CallId> calls_;
  std::unordered_map<ir::ExprId, ir::ExprId> expressions_;
  std::unordered_map<VariableId, VariableId> variables_;
};

}  // namespace

FunctionId cloneFunction(ir::Program& program, FunctionId original, const std::vector<NodeId>& nodes) {
  return Cloner(program, original).run(nodes);
}

}  // namespace weft::frontend
