// Follows the code after an attempt on the assumption that it has failed. An edge that is then not taken is
// one of success.
#include "tcfg/attempts.h"

namespace weft::tcfg {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;

namespace {

/// In nodes of one function, and in calls. They are judgements: a result is tested at once, or by a wrapper's
/// caller.
constexpr std::size_t kLongestWalk = 64;
constexpr int kMostWrappers = 3;

/// A constant, or else any error number.
using Known = std::optional<std::int64_t>;
/// The registers that are known after a failure.
using State = std::map<ir::VariableId, Known>;

class FailureWalk {
 public:
  FailureWalk(const ir::Program& program, const memory::CallGraph& calls, const Flows& flows, NodeId attempt)
      : program_(&program), calls_(&calls), flows_(&flows), attempt_(attempt) {}

  std::vector<Success> run() {
    walk(attempt_, {{program_->nodes[attempt_].result, std::nullopt}}, 0);
    return std::move(found_);
  }

 private:
  // The recursion below is bounded: expressions are shallow, and by kMostWrappers.
  std::optional<Known> evaluate(ir::ExprId id, const State& state) const {
    const ir::Expr& it = program_->expressions[id];
    if (!it.type.isInteger()) return std::nullopt;
    if (it.op == Op::Constant) return Known(it.number);
    if (it.op == Op::Register) {
      const auto entry = state.find(it.variable());
      return entry != state.end() ? std::optional<Known>(entry->second) : std::nullopt;
    }
    const std::optional<Known> left = it.operands[0] ? evaluate(it.operands[0], state) : std::nullopt;
    if (!left) return std::nullopt;
    if (it.op == Op::Cast || it.op == Op::Negate) {
      if (*left && it.op == Op::Negate && **left == INT64_MIN) return std::nullopt;
      return *left ? Known(ir::wrap(it.op == Op::Cast ? **left : -**left, it.type)) : Known();
    }
    const std::optional<Known> right = it.operands[1] ? evaluate(it.operands[1], state) : std::nullopt;
    if (!right) return std::nullopt;
    if (it.op == Op::Equal || it.op == Op::NotEqual) {
      if (!(*left && *right) && *left != 0 && *right != 0) return std::nullopt;
      return Known((*left == *right) == (it.op == Op::Equal) ? 1 : 0);
    }
    if (it.op == Op::Multiply && *left == 1) return right;
    return std::nullopt;
  }

  /// Whether the node may release a lock.
  bool stops(const ir::Node& node) const {
    return node.kind == NodeKind::Unlock || node.kind == NodeKind::Post || node.kind == NodeKind::Send ||
           !calls_->calleesOf(node).empty();
  }

  void pass(const ir::Node& node, State& state) const {
    const std::optional<Known> value =
        node.kind == NodeKind::Assign ? evaluate(node.value, state) : std::nullopt;
    if (node.result) state.erase(node.result);
    if (value) state[node.result] = *value;
    if (node.kind != NodeKind::Call) return;
    for (const ir::VariableId result : program_->calls[node.call].results) state.erase(result);
  }

  /// What is known of a node that only paths from the start of the walk have come to so far.
  struct Arrival {
    std::size_t edges = 0;
    /// Nothing if no failure comes here.
    std::optional<State> state;

    void add(const State& other) {
      if (!state) state = other;
      std::erase_if(*state, [&](const auto& entry) {
        return !other.contains(entry.first) || other.at(entry.first) != entry.second;
      });
    }
  };

  void leave(NodeId id, const std::optional<State>& state, std::map<NodeId, Arrival>& arrivals) {
    const ir::Node& node = program_->nodes[id];
    const bool decides = state && node.kind == NodeKind::Branch && node.successors[0] != node.successors[1];
    const std::optional<Known> test = decides ? evaluate(node.value, *state) : std::nullopt;
    for (const NodeId next : node.successors) {
      Arrival& arrival = arrivals[next];
      ++arrival.edges;
      if (test && next != node.successors[*test == 0 ? 1 : 0]) {
        found_.push_back({attempt_, {id, next}});
      } else if (state) {
        arrival.add(*state);
      }
    }
  }

  void walk(NodeId start, const State& first, int depth) {
    const Flow& flow = (*flows_)[program_->nodes[start].function];
    std::map<NodeId, Arrival> arrivals;
    leave(start, first, arrivals);
    for (std::size_t steps = 0; !arrivals.empty() && steps < kLongestWalk; ++steps) {
      const NodeId id = arrivals.begin()->first;
      Arrival arrival = std::move(arrivals.extract(id).mapped());
      const ir::Node& node = program_->nodes[id];
      if (id <= start || arrival.edges != flow.predecessors[flow.at(id)].size() || stops(node)) continue;
      if (arrival.state) pass(node, *arrival.state);
      if (node.kind == NodeKind::Exit && arrival.state && depth < kMostWrappers)
        returnFrom(node.function, *arrival.state, depth);
      leave(id, arrival.state, arrivals);
    }
  }

  void returnFrom(ir::FunctionId function, const State& state, int depth) {
    const std::vector<ir::VariableId>& results = program_->functions[function].results;
    if (results.size() != 1 || !state.contains(results[0])) return;
    for (const NodeId site : calls_->callers[function]) {
      const ir::Node& node = program_->nodes[site];
      const std::vector<ir::VariableId>& received = program_->calls[node.call].results;
      if (node.kind == NodeKind::Call && calls_->calleesOf(node).size() == 1 && received.size() == 1)
        walk(site, {{received[0], state.at(results[0])}}, depth + 1);
    }
  }

  const ir::Program* program_;
  const memory::CallGraph* calls_;
  const Flows* flows_;
  NodeId attempt_;
  std::vector<Success> found_;
};

}  // namespace

std::vector<Success> findSuccesses(const ir::Program& program, const memory::CallGraph& calls,
                                   const Flows& flows, NodeId attempt) {
  return FailureWalk(program, calls, flows, attempt).run();
}

}  // namespace weft::tcfg
