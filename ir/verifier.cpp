#include "ir/verifier.h"

#include <fmt/format.h>

#include "ir/printer.h"

namespace weft::ir {
namespace {

const char* shapeFault(const Node& node) {
  const bool accesses = node.kind == NodeKind::Load || node.kind == NodeKind::Store ||
                        node.kind == NodeKind::Claim || node.isSynchronisation();
  if (accesses != static_cast<bool>(node.address)) return "address does not fit the kind";
  if ((node.kind == NodeKind::Assign || node.kind == NodeKind::Load) && !node.result) return "no result";
  if (node.kind == NodeKind::Branch && node.successors.size() != 2) return "a branch needs two successors";
  if (node.isTest() && node.kind != NodeKind::Branch && node.kind != NodeKind::Switch)
    return "only tests fork";
  if ((node.kind == NodeKind::Exit) == static_cast<bool>(node.skip)) return "skip edge does not fit the kind";
  return nullptr;
}

}  // namespace

std::vector<std::string> verify(const Program& program) {
  std::vector<std::string> faults;
  for (const NodeId id : program.nodes.ids()) {
    const Node& node = program.nodes[id];
    const Function& function = program.functions[node.function];
    const auto report = [&](const char* fault) {
      faults.push_back(fmt::format("{}: {}: {}", function.name, print(program, id), fault));
    };
    if (const char* fault = shapeFault(node)) report(fault);
    if (!function.nodes.contains(id)) report("outside its function");
    const auto& targets = function.liveNodes.contains(id) ? function.liveNodes : function.nodes;
    for (const NodeId successor : node.successors) {
      if (!targets.contains(successor)) report("edge leaves the function");
    }
    const auto checkRegister = [&](VariableId used) {
      const Variable& variable = program.variables[used];
      if (variable.storage != Storage::Register || variable.function != node.function)
        report("foreign register");
    };
    if (node.result) checkRegister(node.result);
    program.forEachOperand(node, [&](ExprId operand) { program.forEachRegister(operand, checkRegister); });
  }
  return faults;
}

}  // namespace weft::ir
