#include "slicer/abstraction/lock_groups.h"

namespace weft::slicer {

using ir::NodeId;

LockGroups::LockGroups(const tpdg::Graph& graph) {
  const ir::Program& program = graph.program();
  const tcfg::Synchronisation& objects = graph.cfg().synchronisation;
  Sections sections(graph, {}, false);
  for (const tcfg::SyncObjectId lock : objects.ids()) {
    const std::size_t first = groups_.size();
    const bool isLock = std::ranges::any_of(objects[lock].operations, [&](NodeId node) {
      return program.nodes[node].kind == ir::NodeKind::Lock ||
             program.nodes[node].primitive == ir::Primitive::Opaque;
    });
    if (auto parts = sections.divide(lock)) {
      for (Sections::Section& part : *parts)
        groups_.add({std::move(part.operations), std::move(part.inside)});
    } else if (isLock) {
      groups_.add({objects[lock].operations, std::nullopt});
    }
    for (const LockGroupId id : ofLock_[ofLock_.add({first, groups_.size()})]) {
      std::vector<NodeId>& operations = groups_[id].operations;
      // A function that is atomic by its name stays so without any statement.
      std::erase_if(operations, [&](NodeId node) {
        return !program.nodes[node].statement && program.nodes[node].primitive == ir::Primitive::Atomic;
      });
      for (const NodeId node : operations) ofNode_.emplace(node, id);
      std::ranges::copy(objects.strayReleases(), std::back_inserter(operations));
    }
  }
}

}  // namespace weft::slicer
