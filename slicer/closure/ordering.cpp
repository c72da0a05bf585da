#include "slicer/closure/ordering.h"

#include "tpdg/order_edges.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;
using tcfg::ThreadId;
using tpdg::Graph;

Ordering::Ordering(const Graph& graph, const std::vector<NodeId>& observed, bool liveness, bool weakMemory)
    : graph_(&graph),
      cfg_(&graph.cfg()),
      observed_(observed),
      weakMemory_(weakMemory),
      sections_(graph, observed, liveness) {
  sortUnique(observed_);
  for (const NodeId node : observed) {
    for (const ThreadId thread : cfg_->threads.running(cfg_->program.nodes[node].function))
      observers_.insert(thread.index());
  }
  if (weakMemory) fences_ = tpdg::weakMemoryBarriers(*cfg_);
  for (const auto& join : cfg_->threads.joins()) joins_.push_back(join.first);
  for (const NodeId node : cfg_->program.nodes.ids()) {
    if (cfg_->program.nodes[node].kind == NodeKind::Fence && cfg_->canRun(node)) fences_.push_back(node);
  }
}

std::vector<NodeId> Ordering::interruptions() const {
  const tcfg::Threads& threads = cfg_->threads;
  std::vector<NodeId> found;
  if (threads.ids().size() == 1) return found;
  BitSet besideObservers;
  for (const NodeId node : observed_) {
    for (const ThreadId thread : threads.running(cfg_->program.nodes[node].function))
      besideObservers.insertAll(threads.aliveAt(thread, node));
  }
  for (const NodeId id : cfg_->program.nodes.ids()) {
    const ir::Node& node = cfg_->program.nodes[id];
    if (!cfg_->canRun(id) || !tpdg::stopsOthers(*cfg_, graph_->progress(), id)) continue;
    const auto meetsObserver = [&](ThreadId thread) {
      return besideObservers.contains(thread.index()) || threads.aliveAt(thread, id).intersects(observers_);
    };
    // The end of main always stays, and may come sooner where a loop has gone.
    const bool endsMain = node.function == cfg_->program.start &&
                          observers_.size() > (observers_.contains(tcfg::kMainThread.index()) ? 1 : 0);
    if (endsMain || std::ranges::any_of(threads.running(node.function), meetsObserver)) found.push_back(id);
  }
  return found;
}

void Ordering::note(NodeId id) {
  const ir::Node& node = cfg_->program.nodes[id];
  const bool shared = cfg_->touchesShared(id);
  if (node.kind == NodeKind::Lock || node.primitive == ir::Primitive::Opaque ||
      cfg_->synchronisation.isOnPlainLock(id))
    locks_.insert(cfg_->synchronisation.objectOf(id).index());
  if (!sections_.isVisible(id)) return;
  sharesMemory_ |= shared;
  lockFree_ |= shared && node.isVolatile;
  cfg_->synchronisation.mayHold(id).forEach([&](std::uint32_t lock) {
    const tcfg::SyncObject& object = cfg_->synchronisation[tcfg::SyncObjectId(lock)];
    if (object.shared || object.excludesAll) locks_.insert(lock);
  });
  if (!shared || !cfg_->threads.touchesSharedLocal(cfg_->memory.ofNode[id])) return;
  borrowers_.insertAll(cfg_->threads.runningSet(node.function));
}

/// A join may go if the slice starts none of its threads. It may also go if it is in `main`, nothing needed
/// runs after it, and its threads neither run the criterion nor use a shared local.
bool Ordering::mayGo(NodeId join, const VertexSet& needed, LeadsToNeeded& known) const {
  BitSet family;
  for (const ThreadId thread : cfg_->threads.joins().at(join).threads) {
    const NodeId spawn = cfg_->threads[thread].spawn;
    if (!spawn || needed.contains(Graph::of(spawn))) family.insertAll(cfg_->threads[thread].family);
  }
  if (family.empty()) return true;
  const std::vector<NodeId>& callers = cfg_->calls.callers[cfg_->program.nodes[join].function];
  if (family.intersects(observers_) || family.intersects(borrowers_) || callers.size() != 1 ||
      !cfg_->threads.runsAtMostOnce(callers[0]) ||
      cfg_->program.nodes[callers[0]].function != cfg_->program.start) {
    return false;
  }
  const tcfg::Flow& flow = cfg_->flowOf(join);
  const auto [leads, isNew] = known.try_emplace(cfg_->program.nodes[join].function);
  if (isNew) {
    std::vector<std::uint32_t> ends;
    for (const NodeId node : flow.nodes) {
      if (needed.contains(Graph::of(node))) ends.push_back(flow.at(node));
    }
    leads->second = reachableFrom(flow.predecessors, std::move(ends));
  }
  if (leads->second[flow.at(join)]) return false;
  // Exit handlers run after main.
  return std::ranges::none_of(cfg_->calls.sites[cfg_->program.start], [&](NodeId site) {
    return site > callers[0] && needed.contains(Graph::of(site));
  });
}

std::vector<NodeId> Ordering::take(const VertexSet& needed) {
  std::vector<NodeId> found;
  locks_.minus(locksTaken_).forEach([&](std::uint32_t lock) {
    if (sections_.add(tcfg::SyncObjectId(lock))) return;
    // A function that is atomic by its name stays so without any statement.
    std::ranges::copy_if(cfg_->synchronisation[tcfg::SyncObjectId(lock)].operations,
                         std::back_inserter(found), [&](NodeId node) {
                           return cfg_->program.nodes[node].statement ||
                                  cfg_->program.nodes[node].primitive != ir::Primitive::Atomic;
                         });
  });
  locksTaken_ = locks_;
  std::ranges::copy(sections_.take(needed), std::back_inserter(found));
  std::erase_if(fences_, [&](NodeId fence) {
    const bool mayGo = !weakMemory_ && cfg_->program.nodes[fence].onlyOrders;
    if (!sharesMemory_ || (mayGo && !sections_.separatesNeeded(fence, needed))) return false;
    found.push_back(fence);
    return true;
  });
  LeadsToNeeded known;
  std::erase_if(joins_, [&](NodeId join) {
    if (mayGo(join, needed, known)) return false;
    found.push_back(join);
    return true;
  });
  return found;
}

std::vector<NodeId> Ordering::neededUnderWeakMemory() const {
  std::vector<NodeId> barriers = sharesMemory_ ? tpdg::weakMemoryBarriers(*cfg_) : std::vector<NodeId>();
  // A lock that guards nothing needed is only a fence, and only lock-free code relies on that.
  if (!lockFree_)
    std::erase_if(barriers, [&](NodeId id) { return cfg_->program.nodes[id].isSynchronisation(); });
  return barriers;
}

}  // namespace weft::slicer
