#include "memory/cursors.h"

namespace weft::memory {

Cursors::Cursors(const ir::Program& program) : program_(&program), advanced_(program.types.fields.size()) {
  for (const ir::NodeId node : program.nodes.ids()) {
    if (stepOf(node) == 1) advanced_.insert(memberOf(node));
  }
}

bool Cursors::stepsBack(ir::NodeId store) const {
  return stepOf(store) == -1 && advanced_.contains(memberOf(store));
}

std::int64_t Cursors::stepOf(ir::NodeId store) const {
  const ir::Node& node = program_->nodes[store];
  if (node.kind != ir::NodeKind::Store || !node.value || !memberOf(store)) return 0;
  const ir::Expr& sum = program_->expressions[node.value];
  if (sum.op != ir::Op::Index || std::abs(sum.number) != 1 || program_->constantOf(sum.operands[1]) != 1)
    return 0;
  const ir::NodeId load(store.index() - 1);
  const ir::Expr& old = program_->expressions[sum.operands[0]];
  const bool isSame = program_->nodes[load].kind == ir::NodeKind::Load && memberOf(load) == memberOf(store) &&
                      old.op == ir::Op::Register && old.variable() == program_->nodes[load].result;
  return isSame ? sum.number : 0;
}

}  // namespace weft::memory
