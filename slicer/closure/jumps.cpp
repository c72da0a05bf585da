#include "slicer/closure/jumps.h"

#include "tpdg/control_dependence.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;

namespace {

/// A limit on added jumps times nodes. Trying each added jump for redundancy costs a pass over the function,
/// so past this all of them stay, which is correct but not minimal. The number is a judgement: it allows 100
/// jumps in a function of 2,000 nodes.
constexpr std::size_t kMostPruningSteps = 200000;

class FlowRepair {
 public:
  FlowRepair(const ir::Program& program, ir::FunctionId id, const FlowQuestion& question)
      : program_(&program),
        question_(&question),
        nodes_(program.functions[id].nodes),
        live_(program.functions[id].liveNodes.size()),
        exit_(nodes_.positionOf(program.functions[id].exit)),
        exitMatters_(question.matters(program.functions[id].exit)),
        present_(nodes_.size()),
        members_(nodes_.size()),
        arrivals_(nodes_.size()),
        stamps_(nodes_.size()) {
    std::vector<Digraph::Edge> edges;
    for (std::uint32_t at = 0; at < nodes_.size(); ++at) {
      present_[at] = question.isPresent(nodes_[at]);
      members_[at] = at == 0 || at == exit_ || (present_[at] && question.matters(nodes_[at]));
      if (at >= live_) continue;
      for (const NodeId next : node(at).successors) {
        if (!question.isDropped || !question.isDropped(nodes_[at], next))
          edges.emplace_back(at, nodes_.positionOf(next));
      }
    }
    graph_ = Digraph(nodes_.size(), edges);
  }

  std::vector<NodeId> run() {
    const Digraph reversed = graph_.reversed();
    first_ = tpdg::firstMembers(reversed, members_);
    std::vector<std::uint32_t> added;
    if (contains(first_, tpdg::kSeveral)) added = tpdg::orderClosure(graph_, reversed, members_);
    if (added.empty()) added = addJumps();
    std::vector<NodeId> result;
    result.reserve(added.size());
    for (const std::uint32_t at : added) result.push_back(nodes_[at]);
    return result;
  }

 private:
  const ir::Node& node(std::uint32_t at) const { return program_->nodes[nodes_[at]]; }
  bool isPlainJump(std::uint32_t at) const {
    return node(at).kind == NodeKind::Jump || node(at).kind == NodeKind::Case;
  }

  std::uint32_t nextWhenReduced(std::uint32_t at) const {
    if (!present_[at]) return nodes_.positionOf(node(at).skip);
    return node(at).successors.empty() ? kNoNode : nodes_.positionOf(node(at).successors[0]);
  }

  /// The first member that the reduced function meets from `start`; `kNoNode` if it stops or spins.
  std::uint32_t arrival(std::uint32_t start) {
    std::vector<std::uint32_t> path;
    std::uint32_t at = start;
    for (; at != kNoNode && !members_[at] && stamps_[at] != version_; at = nextWhenReduced(at)) {
      stamps_[at] = version_;
      arrivals_[at] = kNoNode;
      path.push_back(at);
    }
    const std::uint32_t end = at == kNoNode || members_[at] ? at : arrivals_[at];
    for (const std::uint32_t passed : path) arrivals_[passed] = end;
    return end;
  }

  bool agrees(std::uint32_t start) {
    const std::uint32_t end = arrival(start);
    return end == first_[start] || (first_[start] == kNoNode && end == exit_ && !exitMatters_);
  }

  /// The last absent node on the reduced path from `start` that could still turn it the right way.
  /// A jump costs nothing more, so it is taken before a test or a call.
  std::uint32_t turningPoint(std::uint32_t start) const {
    std::pair<int, std::uint32_t> best{-1, kNoNode};
    std::vector<bool> seen(nodes_.size());
    for (std::uint32_t at = start; at != kNoNode && !members_[at] && !seen[at]; at = nextWhenReduced(at)) {
      seen[at] = true;
      const bool turns = node(at).successors.size() != 1 || node(at).successors[0] != node(at).skip;
      if (at >= live_ || present_[at] || first_[at] != first_[start] || !turns) continue;
      const int rank = (question_->isPreferred(nodes_[at]) ? 4 : 0) + (isPlainJump(at) ? 2 : 0) +
                       (node(at).isTest() ? 0 : 1);
      if (rank >= best.first) best = {rank, at};
    }
    return best.second;
  }

  void setPresent(std::uint32_t at, bool present) {
    present_[at] = present;
    ++version_;
  }

  std::vector<std::uint32_t> addJumps() {
    std::vector<std::uint32_t> starts;
    for (std::uint32_t at = live_; at-- > 0;) {
      if (members_[at]) std::ranges::copy(graph_[at], std::back_inserter(starts));
    }
    std::vector<std::uint32_t> added;
    std::vector<std::uint32_t> costly;
    for (std::size_t before = SIZE_MAX;
         costly.empty() && std::exchange(before, added.size()) != added.size();) {
      for (const std::uint32_t start : starts) {
        if (agrees(start)) continue;
        const std::uint32_t turn = turningPoint(start);
        (isPlainJump(turn) ? added : costly).push_back(turn);
        if (isPlainJump(turn)) setPresent(turn, true);
      }
    }
    if (!costly.empty()) return costly;
    if (added.size() * nodes_.size() > kMostPruningSteps) return added;
    std::erase_if(added, [&](std::uint32_t jump) {
      setPresent(jump, false);
      const bool needless = std::ranges::all_of(starts, [&](std::uint32_t start) { return agrees(start); });
      setPresent(jump, !needless);
      return needless;
    });
    return added;
  }

  const ir::Program* program_;
  const FlowQuestion* question_;
  IdRange<NodeId> nodes_;
  std::uint32_t live_;
  std::uint32_t exit_;
  bool exitMatters_;
  Digraph graph_;
  std::vector<bool> present_;
  std::vector<bool> members_;
  std::vector<std::uint32_t> first_;
  /// What `arrival` found, where the stamp is the current version.
  std::vector<std::uint32_t> arrivals_;
  std::vector<std::uint32_t> stamps_;
  std::uint32_t version_ = 1;
};

}  // namespace

std::vector<NodeId> repairFlow(const ir::Program& program, ir::FunctionId function,
                               const FlowQuestion& question) {
  return FlowRepair(program, function, question).run();
}

}  // namespace weft::slicer
