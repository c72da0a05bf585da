#include "slicer/abstraction/additions.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using tpdg::Graph;

namespace {

/// The statements that all additions together may cost. Each brings its own data, with tests and locks of its
/// own, so without a limit they would soon hold most of a large program. The value is a judgement: about as
/// much again as SPIN can search. docs/benchmarks.md has its effect.
constexpr std::size_t kAllowance = 150;
/// A judgement: a call as it is written matters less to a proof than the nearest locks and tests.
constexpr Distance kDistanceOfCalls = 4;

}  // namespace

Additions::Additions(const AbstractionBasis& basis, Marking& marking, const std::vector<NodeId>& observed,
                     const IdSet<StatementId>& free, Distance farthest)
    : basis_(&basis),
      graph_(basis.graph),
      cfg_(&graph_->cfg()),
      program_(&graph_->program()),
      marking_(&marking),
      free_(&free),
      farthest_(farthest),
      allowance_(kAllowance),
      observed_(program_->nodes.size()),
      before_(*cfg_, Direction::Backward),
      after_(*cfg_, Direction::Forward),
      gated_(program_->nodes.size()),
      controlled_(program_->nodes.size()) {
  for (const NodeId node : observed) observed_.insert(node);
}

void Additions::wishFor(StatementId test, Distance distance) {
  if (!test) return;
  Distance& nearest = wishedTests_.try_emplace(program_->source.whole(test), distance).first->second;
  nearest = std::min(nearest, distance);
}

/// Looks at the vertices that have become needed, for what they suggest.
void Additions::survey() {
  for (; surveyed_ < marking_->needed().trail().size(); ++surveyed_) {
    const tpdg::Vertex& vertex = (*graph_)[marking_->needed().trail()[surveyed_]];
    const Distance distance = marking_->distances()[surveyed_] + 1;
    if (vertex.kind == tpdg::VertexKind::Phi) wishForGates(vertex.node, distance);
    if (vertex.kind == tpdg::VertexKind::Node) noteAccess(vertex.node, distance);
  }
}

void Additions::noteAccess(NodeId id, Distance distance) {
  const ir::Node& node = program_->nodes[id];
  if (node.function == program_->start) return;
  const bool shared = cfg_->touchesShared(id);
  const bool isUntracked = std::ranges::any_of(
      cfg_->memory.touchedBy(id), [&](memory::RegionId region) { return !graph_->isTracked(region); });
  // No phi stands for the choice between writes that reach a read by these ways.
  if (((shared || isUntracked) && node.kind != NodeKind::Load) || node.kind == NodeKind::Spawn ||
      node.kind == NodeKind::Join)
    wishForControls(id, distance);
  if ((!shared || node.isSynchronisation()) && !observed_.contains(id)) return;
  before_.add(id);
  after_.add(id);
  // The main thread alone has nobody to exclude.
  if (!shared && cfg_->threads.running(node.function) == std::vector{tcfg::kMainThread}) return;
  cfg_->synchronisation.mayHold(id).forEach([&](std::uint32_t index) {
    const tcfg::SyncObjectId lock(index);
    if (cfg_->synchronisation[lock].shared || cfg_->synchronisation[lock].excludesAll)
      wishedLocks_.try_emplace(lock, distance);
  });
}

/// Wishes for the tests that decide by which edge control comes to the node of a phi. They lie between that
/// node and its immediate dominator.
void Additions::wishForGates(NodeId meeting, Distance distance) {
  if (!gated_.insert(meeting)) return;
  const tcfg::Flow& flow = cfg_->flowOf(meeting);
  const std::uint32_t top = flow.dominators.parent(flow.at(meeting));
  std::vector<NodeId> open;
  for (const std::uint32_t before : flow.predecessors[flow.at(meeting)]) {
    // What leads to the dominator only decides whether the phi is reached.
    if (before != top) open.push_back(flow.nodes[before]);
  }
  if (program_->nodes[flow.nodes[top]].isTest())
    wishFor(program_->nodes[flow.nodes[top]].statement, distance);
  for (BitSet seen; !open.empty();) {
    const NodeId id = pop(open);
    if (!seen.insert(id.index()) || flow.at(id) == top || !flow.dominators.dominates(top, flow.at(id)))
      continue;
    if (program_->nodes[id].isTest()) wishFor(program_->nodes[id].statement, distance);
    std::ranges::copy(testsDeciding(*graph_, id), std::back_inserter(open));
  }
}

/// Wishes for all the tests that decide whether a node runs, in its function and in the callers that stay.
void Additions::wishForControls(NodeId start, Distance distance) {
  for (std::deque<std::pair<NodeId, Distance>> open{{start, distance}}; !open.empty(); open.pop_front()) {
    const auto [id, far] = open.front();
    if (!controlled_.insert(id)) continue;
    for (const NodeId test : testsDeciding(*graph_, id)) {
      wishFor(program_->nodes[test].statement, far);
      open.emplace_back(test, far + 1);
    }
    for (const NodeId site : cfg_->calls.callers[program_->nodes[id].function]) {
      if (marking_->present().contains(site)) open.emplace_back(site, far + 1);
    }
  }
}

std::vector<Additions::Candidate> Additions::candidates() {
  survey();
  std::vector<Candidate> found;
  for (const auto& [lock, distance] : wishedLocks_)
    found.push_back({distance, Candidate::Lock, lock.index()});
  for (const NodeId wait : basis_->waits) {
    if (before_.contains(wait)) found.push_back({1, Candidate::Wait, wait.index()});
  }
  for (const auto& [test, distance] : wishedTests_) {
    if (free_->contains(test)) found.push_back({distance, Candidate::Test, test.index()});
  }
  for (const StatementId call : marking_->calling().trail())
    found.push_back({std::min(kDistanceOfCalls, farthest_), Candidate::Call, call.index()});
  std::erase_if(found, [&](const Candidate& it) {
    return it.distance > farthest_ || tooCostly_.contains({it.kind, it.id});
  });
  std::ranges::sort(found);
  return found;
}

bool Additions::add() {
  bool added = false;
  for (const Candidate& candidate : candidates()) {
    const bool fits = candidate.kind == Candidate::Lock   ? tryLock(candidate)
                      : candidate.kind == Candidate::Wait ? tryWait(candidate)
                                                          : tryStatement(candidate);
    added |= fits;
  }
  return added;
}

/// Does the queued work of a candidate, and returns whether that is within the limits.
bool Additions::attempt(const Candidate& candidate, std::vector<StatementId> seeds) {
  sortUnique(seeds);
  const std::size_t count = seeds.size();
  const bool fits =
      count <= allowance_ && marking_->attempt({farthest_, allowance_ - count, std::move(seeds)});
  spent_ = count + marking_->cost();
  if (!fits) {
    tooCostly_.emplace(candidate.kind, candidate.id);
    hasRunOut_ |= spent_ >= allowance_;
  }
  return fits;
}

bool Additions::finish(bool accepted) {
  if (accepted) {
    marking_->commit();
    allowance_ -= spent_;
  } else {
    marking_->rollBack();
  }
  return accepted;
}

bool Additions::tryStatement(const Candidate& candidate) {
  const StatementId statement(candidate.id);
  if (marking_->kept().contains(statement)) return false;
  marking_->keep(statement, candidate.distance);
  return finish(attempt(candidate, {statement}));
}

/// Of a lock whose critical sections can be told apart, takes those in which something shared is needed.
bool Additions::tryLock(const Candidate& candidate) {
  const auto matters = [&](NodeId node) {
    return marking_->needed().contains(Graph::of(node)) &&
           (cfg_->touchesShared(node) || observed_.contains(node) ||
            program_->nodes[node].kind == NodeKind::Call);
  };
  std::vector<StatementId> seeds;
  for (const LockGroupId id : basis_->locks.of(tcfg::SyncObjectId(candidate.id))) {
    const LockGroup& group = basis_->locks[id];
    if (group.inside && std::ranges::none_of(*group.inside, matters)) continue;
    for (const NodeId node : group.operations) {
      if (marking_->needed().contains(Graph::of(node))) continue;
      marking_->require(Graph::of(node), candidate.distance);
      seeds.push_back(program_->source.whole(program_->nodes[node].statement));
    }
  }
  return !seeds.empty() && finish(attempt(candidate, std::move(seeds)));
}

/// The node itself, or for the header of a loop, the tests that leave the loop.
std::vector<NodeId> Additions::nodesOfWait(NodeId wait) const {
  const tcfg::Flow& flow = cfg_->flowOf(wait);
  if (!flow.forest.isHeader(flow.at(wait))) return {wait};
  const std::uint32_t loop = flow.forest.innermost[flow.at(wait)];
  std::vector<NodeId> exits;
  for (const std::uint32_t at : flow.forest.loops[loop].nodes) {
    if (!std::ranges::all_of(flow.successors[at],
                             [&](std::uint32_t next) { return flow.forest.contains(loop, next); }))
      exits.push_back(flow.nodes[at]);
  }
  return exits;
}

/// A wait orders kept accesses if one may follow it, and another may precede what it waits for. A loop that
/// retries a compare-and-swap waits only for itself, which does not count.
bool Additions::tryWait(const Candidate& candidate) {
  const NodeId wait(candidate.id);
  const bool isJoin = program_->nodes[wait].kind == NodeKind::Join;
  if (isJoin && std::ranges::none_of(cfg_->threads.joins().at(wait).threads, [&](tcfg::ThreadId thread) {
        const NodeId spawn = cfg_->threads[thread].spawn;
        return spawn && marking_->present().contains(spawn);
      }))
    return false;
  std::vector<StatementId> seeds;
  for (const NodeId node : nodesOfWait(wait)) {
    if (marking_->needed().contains(Graph::of(node))) continue;
    marking_->require(Graph::of(node), candidate.distance);
    seeds.push_back(program_->source.whole(program_->nodes[node].statement));
  }
  if (seeds.empty()) return false;
  const bool isLoop = !isJoin && !program_->nodes[wait].isSynchronisation();
  const auto releases = [&](VertexId id) {
    if ((*graph_)[id].kind != tpdg::VertexKind::Node) return false;
    const NodeId node = (*graph_)[id].node;
    const ir::Node& it = program_->nodes[node];
    return it.kind != NodeKind::Load && cfg_->touchesShared(node) && after_.contains(node) &&
           !(isLoop && contains(seeds, program_->source.whole(it.statement)));
  };
  const TrailedSet<VertexId>& needed = marking_->needed();
  return finish(attempt(candidate, seeds) &&
                (isJoin || marking_->cost() == 0 ||
                 std::ranges::any_of(std::span(needed.trail()).subspan(needed.committed()), releases)));
}

}  // namespace weft::slicer
