#include "slicer/explain/controls.h"

#include <deque>
#include <map>
#include <set>

#include "slicer/closure/jumps.h"
#include "slicer/explain/callers.h"
#include "tpdg/control_dependence.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;

namespace {

/// Where a function cannot run, only the calls by name are known.
std::vector<FunctionId> calleesOf(const ir::Program& program, const memory::CallGraph& calls,
                                  const ir::Node& node) {
  if (node.kind != NodeKind::Call) return {};
  const FunctionId named = program.functionAt(program.calls[node.call].callee);
  return named ? std::vector{named} : calls.callees[node.call];
}

/// Whether a function has a way to end the process, itself or in what it calls.
bool mayHalt(const ir::Program& program, const memory::CallGraph& calls, FunctionId root,
             std::map<FunctionId, bool>& known) {
  if (const auto entry = known.find(root); entry != known.end()) return entry->second;
  BitSet seen;
  for (std::vector<FunctionId> open{root}; !open.empty();) {
    for (const NodeId id : program.functions[pop(open)].liveNodes) {
      const ir::Node& node = program.nodes[id];
      if (node.successors.empty() && node.kind != NodeKind::Exit) return known[root] = true;
      for (const FunctionId callee : calleesOf(program, calls, node)) {
        if (seen.insert(callee.index())) open.push_back(callee);
      }
    }
  }
  return known[root] = false;
}

class ControlFinder {
 public:
  ControlFinder(const ir::Program& program, const memory::CallGraph& calls, FunctionId function,
                ControlDependence relation)
      : program_(&program),
        function_(function),
        nodes_(program.functions[function].liveNodes),
        relation_(relation),
        depths_(nodes_.size() + 1, kNoNode) {
    std::map<FunctionId, bool> halting;
    std::vector<Digraph::Edge> edges;
    for (const NodeId id : nodes_) {
      const ir::Node& node = program.nodes[id];
      for (const NodeId next : node.successors)
        edges.emplace_back(nodes_.positionOf(id), nodes_.positionOf(next));
      if (std::ranges::any_of(calleesOf(program, calls, node),
                              [&](FunctionId callee) { return mayHalt(program, calls, callee, halting); }))
        edges.emplace_back(nodes_.positionOf(id), nodes_.size());
    }
    graph_ = Digraph(nodes_.size() + 1, edges);
    reversed_ = graph_.reversed();
    if (relation == ControlDependence::Classic) classic_ = tpdg::classicDependence(graph_);
  }

  /// With `areParts`, the targets are not whole statements, and the tests beside them count too.
  void run(const std::vector<NodeId>& targets, bool areParts, std::vector<Control>& controls) {
    areParts_ = areParts;
    for (const NodeId target : targets) reach(nodes_.positionOf(target), 0);
    std::vector<NodeId> jumps;
    for (bool again = true; std::exchange(again, false);) {
      closeOverTests();
      for (const NodeId added : repair(jumps)) {
        const bool tests = program_->nodes[added].isTest();
        if (tests) reach(nodes_.positionOf(added), 1);
        if (!tests) jumps.push_back(added);
        again = true;
      }
    }
    collect(jumps, controls);
  }

 private:
  void reach(std::uint32_t node, std::uint32_t depth) {
    if (depths_[node] != kNoNode) return;
    depths_[node] = depth;
    open_.push_back(node);
  }

  std::vector<std::uint32_t> testsOf(std::uint32_t node) const {
    if (relation_ == ControlDependence::Classic) return {classic_[node].begin(), classic_[node].end()};
    return relation_ == ControlDependence::TerminationSensitive
               ? tpdg::sensitiveDependence(graph_, reversed_, node)
               : tpdg::insensitiveDependence(graph_, reversed_, node);
  }

  void closeOverTests() {
    for (; !open_.empty(); open_.pop_front()) {
      const std::uint32_t node = open_.front();
      for (const std::uint32_t test : testsOf(node)) {
        const ir::Node& tester = program_->nodes[nodes_[test]];
        const bool isBeside = areParts_ && depths_[node] == 0 && !program_->libraryCallOf(tester);
        const bool sameStatement = !isBeside && tester.statement == program_->nodes[nodes_[node]].statement;
        if (depths_[test] == 0 && !sameStatement) selfDeciding_.push_back(test);
        reach(test, depths_[node] + (sameStatement ? 0 : 1));
      }
    }
  }

  bool isFound(NodeId node) const {
    return nodes_.contains(node) && depths_[nodes_.positionOf(node)] != kNoNode;
  }

  std::vector<NodeId> repair(const std::vector<NodeId>& jumps) const {
    return repairFlow(*program_, function_,
                      {[&](NodeId node) {
                         return !program_->nodes[node].statement || isFound(node) || contains(jumps, node);
                       },
                       [&](NodeId node) { return isFound(node); }, [](NodeId /*node*/) { return true; }});
  }

  /// A jump belongs to the nearest tests from which control comes to it.
  void collect(const std::vector<NodeId>& jumps, std::vector<Control>& controls) const {
    const source::Source& source = program_->source;
    const auto entryFor = [&](StatementId statement, std::uint32_t depth) -> Control& {
      const auto known = std::ranges::find(controls, statement, &Control::statement);
      return known != controls.end() ? *known : controls.emplace_back(Control{statement, {}, depth});
    };
    const auto statementAt = [&](std::uint32_t at) {
      return source.whole(program_->nodes[nodes_[at]].statement);
    };
    const auto decides = [&](std::uint32_t at) {
      return depths_[at] != kNoNode && graph_[at].size() > 1 &&
             (depths_[at] > 0 || contains(selfDeciding_, at)) && statementAt(at);
    };
    for (std::uint32_t at = 0; at < nodes_.size(); ++at) {
      if (decides(at)) entryFor(statementAt(at), std::max(depths_[at], 1U));
    }
    for (const NodeId jump : jumps) {
      const StatementId statement = source.whole(program_->nodes[jump].statement);
      bool owned = false;
      BitSet seen;
      for (std::vector<std::uint32_t> open{nodes_.positionOf(jump)}; !open.empty();) {
        for (const std::uint32_t before : reversed_[pop(open)]) {
          if (!seen.insert(before)) continue;
          if (depths_[before] == kNoNode) open.push_back(before);
          if (!decides(before)) continue;
          owned = true;
          if (statementAt(before) != statement) entryFor(statementAt(before), 1).jumps.push_back(statement);
        }
      }
      // A jump that only follows the statement matters if it can lead back to it.
      const std::vector<bool> later = reachableFrom(graph_, {nodes_.positionOf(jump)});
      bool leadsBack = false;
      for (std::uint32_t at = 0; at < nodes_.size(); ++at) leadsBack |= later[at] && depths_[at] == 0;
      if (!owned && leadsBack) entryFor({}, kNoNode).jumps.push_back(statement);
    }
  }

  const ir::Program* program_;
  FunctionId function_;
  IdRange<NodeId> nodes_;
  ControlDependence relation_;
  bool areParts_ = false;
  /// With one more node, at which the process has ended.
  Digraph graph_;
  Digraph reversed_;
  Digraph classic_;
  std::vector<std::uint32_t> depths_;
  /// The tests that are targets themselves and also control another statement of the result.
  std::vector<std::uint32_t> selfDeciding_;
  std::deque<std::uint32_t> open_;
};

/// `areParts` is as for `ControlFinder::run`. Copies of functions are left out.
std::vector<Control> controlsWithin(const ir::Program& program, const memory::CallGraph& calls,
                                    const std::vector<NodeId>& nodes, bool areParts,
                                    ControlDependence relation) {
  std::map<FunctionId, std::vector<NodeId>> targets;
  for (const NodeId node : nodes) {
    const FunctionId function = program.nodes[node].function;
    if (!program.functions[function].original && program.functions[function].liveNodes.contains(node))
      targets[function].push_back(node);
  }
  std::vector<Control> controls;
  for (const auto& [function, own] : targets)
    ControlFinder(program, calls, function, relation).run(own, areParts, controls);
  for (Control& control : controls) sortUnique(control.jumps);
  std::ranges::sort(controls, {},
                    [](const Control& control) { return std::pair(control.depth, control.statement); });
  return controls;
}

}  // namespace

std::vector<Control> findControls(const ir::Program& program, const memory::CallGraph& calls,
                                  const StatementIndex& index, const std::vector<StatementId>& statements,
                                  ControlDependence relation, bool intoCallers) {
  std::vector<NodeId> targets;
  for (const StatementId statement : statements)
    std::ranges::copy(index.allNodesOf(statement), std::back_inserter(targets));
  std::vector<Control> controls = controlsWithin(program, calls, targets, false, relation);
  BitSet seen;
  std::set<StatementId> listed;
  const auto isOld = [&](StatementId id) { return !listed.insert(id).second; };
  for (const Control& control : controls) {
    listed.insert(control.statement);
    listed.insert(control.jumps.begin(), control.jumps.end());
  }
  std::deque<std::pair<StatementId, std::uint32_t>> open;
  for (const StatementId statement : intoCallers ? statements : std::vector<StatementId>())
    open.emplace_back(statement, 1);
  for (; !open.empty(); open.pop_front()) {
    const auto [statement, callDepth] = open.front();
    for (const auto& [call, sites] : callsLeadingTo(program, calls, index, statement, seen)) {
      open.emplace_back(call, callDepth + 1);
      for (Control& control : controlsWithin(program, calls, sites, true, relation)) {
        // A test that decides several calls is listed for the first, and again only for further jumps.
        std::erase_if(control.jumps, isOld);
        if ((isOld(control.statement) || !control.statement) && control.jumps.empty()) continue;
        control.call = call;
        control.callDepth = callDepth;
        controls.push_back(std::move(control));
      }
    }
  }
  return controls;
}

}  // namespace weft::slicer
