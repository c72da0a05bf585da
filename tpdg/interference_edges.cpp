#include "tpdg/interference_edges.h"

#include "tpdg/storage/writers.h"

namespace weft::tpdg {

using memory::AccessId;

namespace {

class InterferenceLinker {
 public:
  InterferenceLinker(const Graph& graph, Hubs& hubs)
      : concurrency_(&graph.concurrency()),
        hubs_(&hubs),
        writes_(graph.cfg().memory.accesses.size()),
        verdicts_(concurrency_->contextCount()) {
    for (const AccessId id : writes_.ids()) {
      if (!graph.cfg().memory.accesses[id].writes) continue;
      for (const AccessGroup& group : concurrency_->groupsOf(id)) {
        std::vector<ir::NodeId> nodes = group.nodes;
        std::erase_if(nodes,
                      [&](ir::NodeId node) { return graph.cfg().synchronisation.isOnPlainLock(node); });
        if (!nodes.empty())
          writes_[id].emplace_back(group.context, hubs.gather(nodes, EdgeKind::Interference));
      }
    }
  }

  /// A hub for the writes, of these accesses, that a read in an access context may see. It is fastest to ask
  /// about one context after the other.
  VertexId seenBy(AccessContextId read, const BitSet& writers) {
    std::vector<VertexId> sources;
    writers.forEach([&](std::uint32_t index) {
      for (const auto& [context, hub] : writes_[AccessId(index)]) {
        if (interferes(context, read)) sources.push_back(hub);
      }
    });
    return hubs_->gather(std::move(sources), EdgeKind::Interference);
  }

 private:
  bool interferes(AccessContextId write, AccessContextId read) {
    if (verdicts_[write].first != read) verdicts_[write] = {read, concurrency_->interferes(write, read)};
    return verdicts_[write].second;
  }

  const Concurrency* concurrency_;
  Hubs* hubs_;
  /// For each group of an access that writes, its context and a hub.
  Table<AccessId, std::vector<std::pair<AccessContextId, VertexId>>> writes_;
  /// For the context of a write, the last context of a read that was asked about, and the answer.
  Table<AccessContextId, std::pair<AccessContextId, bool>> verdicts_;
};

}  // namespace

void linkInterference(const Graph& graph, const std::vector<VertexId>& leftBehind, Hubs& hubs) {
  const memory::Regions& memory = graph.cfg().memory;
  const Writers writers(memory, graph.cfg().threads.sharedRegions());
  std::map<std::pair<AccessContextId, WriterSetId>, std::vector<const AccessGroup*>> alike;
  for (const AccessId id : memory.accesses.ids()) {
    if (!memory.accesses[id].reads) continue;
    for (const AccessGroup& group : graph.concurrency().groupsOf(id))
      alike[{group.context, writers.of(id)}].push_back(&group);
  }
  InterferenceLinker linker(graph, hubs);
  for (const auto& [key, groups] : alike) {
    const VertexId hub = linker.seenBy(key.first, writers[key.second]);
    for (const AccessGroup* group : groups) {
      for (const ir::NodeId node : group->nodes) hubs.link(Graph::of(node), hub, EdgeKind::Interference);
    }
  }
  for (const VertexId out : leftBehind) {
    const memory::RegionId region(graph[out].slot.index);
    if (!graph.cfg().threads.isShared(region)) continue;
    BitSet ofRegion;
    for (const AccessId writer : memory.regions[region].writers) ofRegion.insert(writer.index());
    hubs.link(out, linker.seenBy(graph.concurrency().contextOf(graph[out].node), ofRegion),
              EdgeKind::Interference);
  }
}

}  // namespace weft::tpdg
