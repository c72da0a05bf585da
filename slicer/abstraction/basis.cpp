#include "slicer/abstraction/basis.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using tpdg::Graph;

AbstractionBasis::AbstractionBasis(const Graph& whole, const StatementIndex& statements)
    : graph(&whole),
      index(&statements),
      locks(whole),
      unwinding(whole.cfg()),
      stops(findGuardedStops(whole, statements, unwinding)) {
  for (const FunctionId function : whole.cfg().functions) {
    const tcfg::Flow& flow = whole.cfg().flows[function];
    for (const NodeId id : flow.nodes) {
      const NodeKind kind = whole.program().nodes[id].kind;
      const bool mayBlock = kind == NodeKind::Wait || kind == NodeKind::Receive || kind == NodeKind::Send ||
                            flow.forest.isHeader(flow.at(id));
      if (kind == NodeKind::Join || (mayBlock && whole.progress().at(id) == tpdg::Stall::Waits))
        waits.push_back(id);
    }
  }
}

}  // namespace weft::slicer
