#include "slicer/explain/path_costs.h"

namespace weft::slicer {

using ir::NodeId;
using tpdg::EdgeKind;
using tpdg::VertexKind;

namespace {

/// Lengths, which only break ties between paths of equal doubt. They are judgements of what a reader would
/// rather see: values before tests, tests before waits, and a write that names the member which is read.
constexpr std::uint32_t kStatementLength = 4;
constexpr std::uint32_t kControlLength = 6;
constexpr std::uint32_t kThreadLength = 1;
constexpr std::uint32_t kOtherMemberLength = 12;
constexpr std::uint32_t kDelayLength = 24;
constexpr std::uint32_t kAssumptionLength = 32;
/// The searches inside callees may take this many steps in all, and nest this deep. Past that a summary edge
/// counts as one doubt. The first is a judgement, of about a tenth of a second; the second bounds the stack.
constexpr std::size_t kMostInsideSteps = 300'000;
constexpr std::size_t kDeepestInside = 64;

Doubt charge(Doubt doubt, Trail& trail) {
  trail.doubts += doubt ? 1 : 0;
  trail.length += doubt.certainty() == Certainty::Assumption ? kAssumptionLength : 0;
  return doubt;
}

}  // namespace

bool PathCosts::carriesMemory(const Move& move) const {
  if (move.kind != EdgeKind::Data)
    return move.kind == EdgeKind::Interference || move.kind == EdgeKind::Memory;
  const tpdg::Vertex& to = (*graph_)[move.to];
  if (to.kind != VertexKind::Node) return to.slot.kind == tpdg::Slot::Region;
  // A lock that may give up defines a register too.
  const tpdg::Vertex& from = (*graph_)[move.from];
  const auto& accesses = graph_->cfg().memory.ofNode;
  const bool takesMemory = from.kind == VertexKind::Node ? static_cast<bool>(accesses[from.node])
                                                         : from.slot.kind == tpdg::Slot::Region;
  return takesMemory && program_->nodes[to.node].kind != ir::NodeKind::Load && accesses[to.node];
}

/// The doubt of a read is counted at once, since paths from several reads meet before their writes are known.
Doubt PathCosts::leaveReader(const Move& move, Trail& trail) {
  trail.reader = (*graph_)[move.from].node;
  const tpdg::Vertex& to = (*graph_)[move.to];
  Doubt doubt =
      to.kind == VertexKind::Node ? doubts_.ofFlow(to.node, trail.reader) : doubts_.ofAccess(trail.reader);
  if (!doubt && move.kind == EdgeKind::Memory && !graph_->coarseReadsOf(trail.reader).empty())
    doubt = {Doubt::Untracked, trail.reader};
  trail.doubted = static_cast<bool>(doubt);
  return charge(doubt, trail);
}

Doubt PathCosts::meetWriter(NodeId writer, Trail& trail) {
  const NodeId reader = std::exchange(trail.reader, {});
  const Doubt doubt = doubts_.ofFlow(writer, reader);
  const auto memberOf = [&](NodeId node) {
    return program_->expressions[program_->nodes[node].address].field;
  };
  if (doubt && reader && memberOf(reader) != memberOf(writer)) trail.length += kOtherMemberLength;
  charge(doubt, trail);
  if (std::exchange(trail.doubted, false) && doubt) --trail.doubts;
  return doubt;
}

/// For a move that carries no memory.
Doubt PathCosts::doubtOf(const Move& move) {
  const tpdg::Vertex& to = (*graph_)[move.to];
  if (move.kind == EdgeKind::Return)
    return doubts_.ofCall((*graph_)[move.from].node, graph_->functionOf(move.to));
  if (move.kind == EdgeKind::Call || move.kind == EdgeKind::Spawn)
    return doubts_.ofCall(to.node, graph_->functionOf(move.from));
  // What unknown code does is assumed, but not that it gets its arguments.
  const tpdg::Vertex& from = (*graph_)[move.from];
  const bool leavesEffects = from.kind == VertexKind::Node && doubts_.isAssumedEffect(from.node) &&
                             !(to.kind == VertexKind::Node && doubts_.isAssumedEffect(to.node));
  if (leavesEffects && !tpdg::decidesRunning(move.kind)) return {Doubt::UnknownCode, from.node};
  if (to.kind != VertexKind::Node) return {};
  if (tpdg::decidesRunning(move.kind) && doubts_.isAssumedEffect(to.node))
    return {Doubt::UnknownCode, to.node};
  const tcfg::Synchronisation& objects = graph_->cfg().synchronisation;
  const tcfg::SyncObjectId lock = tpdg::isOrder(move.kind) ? objects.objectOf(to.node) : tcfg::SyncObjectId();
  return lock && !objects[lock].unique ? Doubt{Doubt::Lock, to.node} : Doubt();
}

Doubt PathCosts::pass(const Move& move, Trail& trail) {
  const tpdg::Vertex& to = (*graph_)[move.to];
  Doubt doubt;
  if (carriesMemory(move)) {
    if ((*graph_)[move.from].kind == VertexKind::Node) doubt = leaveReader(move, trail);
    if (const Doubt met = to.kind == VertexKind::Node ? meetWriter(to.node, trail) : Doubt()) doubt = met;
  } else {
    doubt = charge(doubtOf(move), trail);
  }
  // That one statement may hold another up explains little, so it weighs as a doubt does.
  const bool decides =
      tpdg::decidesRunning(move.kind) && to.kind != VertexKind::Phi && to.kind != VertexKind::Hub;
  if (decides && move.kind != EdgeKind::Control) {
    ++trail.doubts;
    trail.length += kDelayLength;
  }
  const source::StatementId statement = program_->source.whole(graph_->statementOf(move.to));
  if (statement && std::exchange(trail.statement, statement) != statement)
    trail.length += kStatementLength + (decides ? kControlLength : 0);
  if (move.step == Step::Up && trail.thread && !doubts_.ofThread(trail.thread, graph_->functionOf(move.from)))
    charge(doubts_.ofThread(trail.thread, graph_->functionOf(move.to)), trail);
  if (move.step != Step::Across) chargeRole(move.to, trail);
  return doubt;
}

void PathCosts::chargeRole(VertexId vertex, Trail& trail) {
  const NodeId node = (*graph_)[vertex].node;
  if (trail.thread && node && !roles_.mayRun(trail.thread, node)) ++trail.doubts;
}

void PathCosts::enter(tcfg::ThreadId thread, VertexId vertex, Trail& trail) {
  if (std::exchange(trail.thread, thread) != thread) trail.length += kThreadLength;
  charge(doubts_.ofThread(thread, graph_->functionOf(vertex)), trail);
  chargeRole(vertex, trail);
}

void PathCosts::take(const Move& move, Trail& trail) {
  Reached reached{.trail = trail, .metNode = true};
  advance(move, reached);
  trail = reached.trail;
}

// The recursion below is bounded by kDeepestInside.
void PathCosts::advance(const Move& move, Reached& reached) {
  reached.by = move;
  if (move.isOverSummary()) {
    cross(move, reached);
    return;
  }
  const tpdg::Vertex& to = (*graph_)[move.to];
  const bool isFirst = to.kind == VertexKind::Node && !std::exchange(reached.metNode, true);
  if (isFirst && carriesMemory(move)) {
    reached.firstWriter = to.node;
    reached.trail.length += kStatementLength;
  } else {
    pass(move, reached.trail);
  }
}

void PathCosts::cross(const Move& summary, Reached& reached) {
  Trail& trail = reached.trail;
  const std::optional<Passage> passage = passageOf(summary);
  if (!passage) {
    reached.metNode = true;
    ++trail.doubts;
    trail.length += kDelayLength;
    return;
  }
  const Reached& inner = passage->reached;
  trail.doubts += inner.trail.doubts;
  trail.length += inner.trail.length;
  if (!inner.metNode) return;
  if (!std::exchange(reached.metNode, true)) {
    reached.firstWriter = inner.firstWriter;
  } else if (inner.firstWriter) {
    meetWriter(inner.firstWriter, trail);
  }
  trail.statement = {};
  trail.reader = inner.trail.reader;
  trail.doubted = inner.trail.doubted;
}

/// The cheapest way through any callee, with the doubt of the call.
std::optional<PathCosts::Passage> PathCosts::passageOf(const Move& summary) {
  std::optional<Passage> best;
  for (const tpdg::Edge& out : graph_->incoming(summary.from)) {
    if (out.kind != EdgeKind::Return || !within_->contains(out.vertex)) continue;
    const ir::FunctionId callee = graph_->functionOf(out.vertex);
    for (const tpdg::Edge& in : graph_->outgoing(summary.to)) {
      if (in.kind != EdgeKind::Call || graph_->functionOf(in.vertex) != callee ||
          !within_->contains(in.vertex))
        continue;
      std::optional<Reached> reached = search(out.vertex, in.vertex);
      if (!reached) continue;
      if (reached->metNode) charge(doubts_.ofCall((*graph_)[summary.from].node, callee), reached->trail);
      if (!best || reached->trail.cost() < best->reached.trail.cost())
        best = {out.vertex, in.vertex, *reached};
    }
  }
  return best;
}

std::optional<PathCosts::Reached> PathCosts::search(VertexId out, VertexId in) {
  Inside& inside = insides_[out];
  const auto offer = [&](const Reached& reached) {
    inside.open.emplace(reached.trail.cost(), inside.candidates.size());
    inside.candidates.push_back(reached);
  };
  if (inside.candidates.empty()) offer({.by = {.to = out}});
  // In recursion, a search that is under way gives only what it has found so far.
  if (!inside.isActive && depth_ < kDeepestInside) {
    inside.isActive = true;
    ++depth_;
    while (!inside.settled.contains(in) && !inside.open.empty() && ++steps_ < kMostInsideSteps) {
      const std::size_t index = inside.open.top().second;
      inside.open.pop();
      Reached reached = inside.candidates[index];
      const VertexId at = reached.by.to;
      if (inside.settled.contains(at)) continue;
      // A summary edge is searched only once it might be the cheapest step.
      if (std::exchange(reached.isPending, false)) {
        advance(Move(reached.by), reached);
        offer(reached);
        continue;
      }
      inside.settled.emplace(at, index);
      if (paths_->isBlocked(at)) continue;
      paths_->forEachStep(
          at, Direction::Backward, inside.summaries, [&](VertexId next, Step step, EdgeKind kind) {
            if (step != Step::Level || !within_->contains(next) || inside.settled.contains(next)) return;
            ++steps_;
            Reached further = reached;
            further.by = {at, next, step, kind};
            further.isPending = further.by.isOverSummary();
            if (!further.isPending) advance(Move(further.by), further);
            offer(further);
          });
    }
    --depth_;
    inside.isActive = false;
  }
  const auto found = inside.settled.find(in);
  return found == inside.settled.end() ? std::nullopt : std::optional(inside.candidates[found->second]);
}

std::optional<std::vector<Move>> PathCosts::expand(const Move& summary) {
  const std::optional<Passage> passage = passageOf(summary);
  if (!passage) return std::nullopt;
  if (!passage->reached.metNode) return std::vector<Move>();
  const Inside& inside = insides_.at(passage->out);
  std::vector<Move> moves{{passage->in, summary.to, Step::Up, EdgeKind::Call}};
  for (VertexId at = passage->in; at != passage->out; at = moves.back().from)
    moves.push_back(inside.candidates[inside.settled.at(at)].by);
  moves.push_back({summary.from, passage->out, Step::Down, EdgeKind::Return});
  std::ranges::reverse(moves);
  return moves;
}

}  // namespace weft::slicer
