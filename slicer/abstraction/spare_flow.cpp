#include "slicer/abstraction/spare_flow.h"

#include <unordered_map>

#include "support/bit_set.h"

namespace weft::slicer {

using ir::NodeId;
using source::StatementId;

namespace {

/// Nodes visited for one abstraction; past that, the remaining candidates stay. It is a judgement: about a
/// tenth of a second.
constexpr std::size_t kMostSteps = 20'000'000;

class SpareFlow {
 public:
  SpareFlow(const ir::Program& program, const FlowQuestion& question, IdSet<StatementId> passed)
      : program_(&program),
        question_(&question),
        passed_(std::move(passed)),
        removed_(program.source.statements.size()),
        roles_(program.nodes.size()),
        hops_(program.nodes.size()),
        stamps_(program.nodes.size()) {}

  void addFunction(ir::FunctionId id) {
    const ir::Function& function = program_->functions[id];
    const auto isPassed = [&](NodeId node) { return wholeOf(node) && passed_.contains(wholeOf(node)); };
    for (const NodeId node : function.nodes) {
      const bool isPresent = question_->isPresent(node);
      const bool matters =
          node == function.entry || node == function.exit || (isPresent && question_->matters(node));
      roles_[node] = isPassed(node) ? Role::Optional
                                    : (matters ? Role::Matters : (isPresent ? Role::Passes : Role::Absent));
    }
    std::vector<NodeId> firsts;
    for (const NodeId node : function.liveNodes) {
      if (roles_[node] == Role::Matters)
        forEachSuccessor(node, [&](NodeId next) { firsts.push_back(hop(next)); });
    }
    sortUnique(firsts);
    for (const NodeId first : firsts) {
      if (first && roles_[first] == Role::Optional) record(ways_.add({first}), explore(first));
    }
  }

  bool tryToRemove(StatementId statement) {
    if (steps_ > kMostSteps) return false;
    removed_.insert(statement);
    std::vector<std::pair<WayId, Reach>> changed;
    for (const std::uint32_t index : waysThrough_[statement].members()) {
      const WayId way(index);
      if (changed.emplace_back(way, explore(ways_[way].first)).second.ends == ways_[way].ends) continue;
      removed_.erase(statement);
      return false;
    }
    for (auto& [way, reach] : changed) record(way, std::move(reach));
    return true;
  }

 private:
  using WayId = Id<struct WayTag>;
  enum class Role : std::uint8_t { Absent, Passes, Optional, Matters };
  /// An optional node that comes after one that matters, and the next that matter.
  struct Way {
    NodeId first;
    std::vector<NodeId> ends;
  };
  struct Reach {
    std::vector<NodeId> ends;
    std::vector<StatementId> passed;
  };

  StatementId wholeOf(NodeId node) const { return program_->source.whole(program_->nodes[node].statement); }

  template <class Visit>
  void forEachSuccessor(NodeId node, const Visit& visit) const {
    for (const NodeId next : program_->nodes[node].successors) {
      if (!question_->isDropped(node, next)) visit(next);
    }
  }

  /// The first node from `start` on that is optional or matters; none if control stops or spins before.
  NodeId hop(NodeId start) {
    std::vector<NodeId> path;
    NodeId at = start;
    while (at && (roles_[at] == Role::Absent || roles_[at] == Role::Passes) && !hops_[at]) {
      const ir::Node& node = program_->nodes[at];
      hops_[path.emplace_back(at)] = NodeId();
      at = roles_[at] == Role::Absent ? node.skip : (node.successors.empty() ? NodeId() : node.successors[0]);
    }
    const NodeId end = at ? hops_[at].value_or(at) : at;
    for (const NodeId passed : path) hops_[passed] = end;
    return end;
  }

  Reach explore(NodeId first) {
    Reach reach;
    ++stamp_;
    for (std::vector<NodeId> open{first}; !open.empty(); ++steps_) {
      const NodeId at = hop(pop(open));
      if (!at || std::exchange(stamps_[at], stamp_) == stamp_) continue;
      if (roles_[at] == Role::Matters) {
        reach.ends.push_back(at);
      } else if (removed_.contains(wholeOf(at))) {
        open.push_back(program_->nodes[at].skip);
      } else {
        reach.passed.push_back(wholeOf(at));
        forEachSuccessor(at, [&](NodeId next) { open.push_back(next); });
      }
    }
    std::ranges::sort(reach.ends);
    return reach;
  }

  void record(WayId way, Reach reach) {
    for (const StatementId statement : reach.passed) waysThrough_[statement].insert(way.index());
    ways_[way].ends = std::move(reach.ends);
  }

  const ir::Program* program_;
  const FlowQuestion* question_;
  IdSet<StatementId> passed_;
  IdSet<StatementId> removed_;
  Table<NodeId, Role> roles_;
  Table<NodeId, std::optional<NodeId>> hops_;
  Table<WayId, Way> ways_;
  /// It may also have ways that no longer pass the statement.
  std::unordered_map<StatementId, BitSet> waysThrough_;
  Table<NodeId, std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
  std::size_t steps_ = 0;
};

}  // namespace

std::vector<StatementId> findSpareFlow(const ir::Program& program,
                                       const std::vector<ir::FunctionId>& functions,
                                       const FlowQuestion& question, std::vector<StatementId> candidates,
                                       IdSet<StatementId> passed) {
  for (const StatementId candidate : candidates) passed.insert(candidate);
  SpareFlow flow(program, question, std::move(passed));
  for (const ir::FunctionId function : functions) flow.addFunction(function);
  std::erase_if(candidates, [&](StatementId candidate) { return !flow.tryToRemove(candidate); });
  return candidates;
}

}  // namespace weft::slicer
