#include "slicer/explain/callers.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;

namespace {

/// The library's variable at an address, or none.
ir::VariableId stateAt(const ir::Program& program, ir::ExprId address) {
  const ir::Expr& it = program.expressions[address];
  return it.op == ir::Op::Address && program.isLibraryState(address) ? it.variable() : ir::VariableId();
}

/// The library's variables from which it loads a function that one of `sites` calls, as `exit` does.
std::vector<ir::VariableId> handlerTablesOf(const ir::Program& program, const std::vector<NodeId>& sites) {
  std::vector<ir::VariableId> tables;
  for (const NodeId site : sites) {
    const ir::Call& call = program.calls[program.nodes[site].call];
    if (!call.outer) continue;
    program.forEachRegister(call.callee, [&](ir::VariableId pointer) {
      for (const NodeId id : program.functions[program.nodes[site].function].liveNodes) {
        const ir::Node& load = program.nodes[id];
        if (load.kind == NodeKind::Load && load.result == pointer && stateAt(program, load.address))
          tables.push_back(stateAt(program, load.address));
      }
    });
  }
  return tables;
}

/// Whether a node may call or start a function, or put it into one of `tables`, as `atexit` does.
bool leadsTo(const ir::Program& program, NodeId id, const std::string& function,
             const std::vector<ir::VariableId>& tables) {
  const ir::Node& node = program.nodes[id];
  const bool calls = node.kind == NodeKind::Call || node.kind == NodeKind::Spawn;
  if (!calls && (node.kind != NodeKind::Store || !contains(tables, stateAt(program, node.address))))
    return false;
  bool namesOther = false;
  bool mayBeIt = false;
  program.forEachSubexpression(
      calls ? program.calls[node.call].callee : node.value, [&](const ir::Expr& part) {
        if (part.op == ir::Op::Address && program.variables[part.variable()].name != function) {
          namesOther = true;
        } else {
          mayBeIt |= part.op == ir::Op::Address || part.op == ir::Op::Register;
        }
      });
  return mayBeIt || !namesOther;
}

}  // namespace

std::map<StatementId, std::vector<NodeId>> callsLeadingTo(const ir::Program& program,
                                                          const memory::CallGraph& calls,
                                                          const StatementIndex& index, StatementId statement,
                                                          BitSet& seen) {
  std::map<StatementId, std::vector<NodeId>> found;
  for (std::vector<NodeId> open = index.allNodesOf(statement); !open.empty();) {
    const FunctionId function = program.nodes[pop(open)].function;
    if (!seen.insert(function.index())) continue;
    std::vector<NodeId> sites = calls.callers[function];
    const std::vector<ir::VariableId> tables = handlerTablesOf(program, sites);
    const auto leads = [&](NodeId node) {
      return leadsTo(program, node, program.functions[function].name, tables);
    };
    for (const NodeId node : tables.empty() ? IdRange<NodeId>() : program.nodes.ids()) {
      if (program.nodes[node].kind == NodeKind::Store && leads(node)) sites.push_back(node);
    }
    for (const NodeId site : sites) {
      const StatementId call = program.source.whole(program.nodes[site].statement);
      if (!call) {
        open.push_back(site);
        continue;
      }
      // The site may be in a copy of its function, so its like is looked for in all.
      const std::vector<NodeId> all = index.allNodesOf(call);
      const bool any = std::ranges::any_of(all, leads);
      std::ranges::copy_if(all, std::back_inserter(found[call]),
                           [&](NodeId node) { return !any || leads(node); });
    }
  }
  return found;
}

}  // namespace weft::slicer
