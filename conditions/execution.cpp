// Execution conditions. They come from the dominator tree of a function without its back edges, so
// a formula has one part for each node, however many paths there are.
#include "conditions/values.h"

namespace weft::conditions {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using solver::kBool;
using tpdg::Graph;

namespace {

/// A merge point with more predecessors adds nothing to an execution condition, which only weakens it. Each
/// predecessor is one disjunct. The number is a judgement: it covers `else if` chains and short-circuit
/// operators, and a wider disjunction seldom rules a run out.
constexpr std::size_t kMostPredecessors = 8;
/// A `switch` with more arms is a free choice among them, unrelated to the value that it tests. It bounds the
/// condition of `default`, which negates every other case. The number is a judgement: it admits a switch over
/// a small enum, and leaves out an interpreter's dispatch.
constexpr std::size_t kMostCases = 32;

}  // namespace

const Values::Shape& Values::shapeOf(ir::FunctionId function) {
  const auto [entry, isNew] = shapes_.try_emplace(function);
  if (!isNew) return entry->second;
  const tcfg::Flow& flow = cfg_->flows[function];
  const std::uint32_t exit = flow.nodes.size();
  steps_ += exit / 4;
  std::vector<Digraph::Edge> edges = flow.successors.edges();
  for (Digraph::Edge& edge : edges) edge.second = edge.second <= edge.first ? exit : edge.second;
  for (std::uint32_t node = 0; node < exit; ++node) {
    if (flow.successors[node].empty()) edges.emplace_back(node, exit);
  }
  const Digraph acyclic(exit + 1, edges);
  const DominatorTree after(acyclic.reversed(), acyclic, exit);
  std::vector<std::uint32_t>& guards = entry->second.guard;
  guards.resize(exit);
  for (std::uint32_t node = 1; node < exit; ++node) {
    const std::uint32_t above = flow.dominators.parent(node);
    guards[node] = after.dominates(node, above) ? guards[above] : node;
  }
  return entry->second;
}

// The recursion below is bounded by ValueOptions::equationDepth.
/// The exact condition under which the test `from` branches to `to`, given that it runs.
TermId Values::decides(NodeId from, NodeId to, Instance instance) {
  const ir::Node& test = program_->nodes[from];
  if (std::ranges::count(test.successors, to) == std::ssize(test.successors)) return terms_->truth(true);
  const VertexId vertex = Graph::of(from);
  if (isTainted(vertex)) return terms_->symbol(kBool);
  instance = instances_.at(from, instance);
  const auto holds = [&](ir::ExprId condition, NodeId at) {
    const TermId value = evaluate(condition, Graph::of(at), instance);
    return value ? terms_->make(Op::NotEqual, kBool, value, terms_->constant((*terms_)[value].type, 0))
                 : TermId();
  };
  if (test.kind == NodeKind::Branch) {
    const TermId taken =
        remember({kTest, vertex.index(), instance.activation.index(), instance.pass, 0, 0}, [&] {
          const TermId known = holds(test.value, from);
          return label(known ? known : terms_->symbol(kBool), from);
        });
    return to == test.successors[0] ? taken : terms_->negate(taken);
  }
  if (program_->nodes[to].kind == NodeKind::Case && test.successors.size() <= kMostCases) {
    if (program_->nodes[to].value) return label(holds(program_->nodes[to].value, to), to);
    TermId noCase = terms_->truth(true);
    for (const NodeId arm : test.successors) {
      if (arm != to) noCase = terms_->both(noCase, terms_->negate(decides(from, arm, instance)));
    }
    return noCase;
  }
  const TermId choice = remember({kChoice, vertex.index(), instance.activation.index(), instance.pass, 0, 0},
                                 [&] { return terms_->symbol(ir::kInt); });
  return terms_->make(Op::Equal, kBool, choice, terms_->constant(ir::kInt, to.index()));
}

TermId Values::between(NodeId above, NodeId node, Instance instance) {
  const tcfg::Flow& flow = cfg_->flowOf(node);
  const Shape& shape = shapeOf(program_->nodes[node].function);
  TermId all = terms_->truth(true);
  std::uint32_t tests = 0;
  for (std::uint32_t at = shape.guard[flow.at(node)]; at > flow.at(above);
       at = shape.guard[flow.dominators.parent(at)]) {
    const TermId one = ++tests > options_.mostTests ? TermId() : local(flow.nodes[at], instance);
    if (!one) return {};
    all = terms_->both(one, all);
  }
  return all;
}

/// The exact condition under which control takes the edge from `from` to `to`, given that the immediate
/// dominator of `to` runs. None if it is not known.
TermId Values::arrives(NodeId from, NodeId to, Instance instance) {
  const tcfg::Flow& flow = cfg_->flowOf(to);
  const TermId there = between(flow.nodes[flow.dominators.parent(flow.at(to))], from, instance);
  return there ? terms_->both(there, decides(from, to, instance)) : TermId();
}

/// The exact condition under which a node runs, given that its immediate dominator does. None if it is not
/// known.
TermId Values::local(NodeId node, Instance instance) {
  // The tests before a node that follows a loop are those of the loop's last pass.
  instance = instances_.at(node, instance);
  return remember({kLocal, node.index(), instance.activation.index(), instance.pass, 0, 0}, [&]() -> TermId {
    const Deeper deeper(*this);
    const tcfg::Flow& flow = cfg_->flowOf(node);
    const auto predecessors = flow.predecessors[flow.at(node)];
    if (deeper.isTooDeep() || predecessors.size() > (flow.forest.reducible ? kMostPredecessors : 1))
      return {};
    TermId any = terms_->truth(false);
    for (const std::uint32_t from : predecessors) {
      const TermId one =
          from >= flow.at(node) ? terms_->truth(false) : arrives(flow.nodes[from], node, instance);
      if (!one) return {};
      any = terms_->either(any, one);
    }
    return any;
  });
}

TermId Values::isCalledBy(ActivationId activation, std::size_t caller) {
  if (instances_.callers(activation).size() == 1) return terms_->truth(true);
  const TermId choice = remember({kChoice, UINT32_MAX, activation.index(), 0, 0, 0},
                                 [&] { return terms_->symbol({ir::Type::Unsigned, 8}); });
  const TermId number = terms_->constant({ir::Type::Unsigned, 8}, static_cast<std::int64_t>(caller));
  // The last caller takes all remaining values of `choice`, so that the disjunction over all callers is
  // valid.
  if (caller + 1 == instances_.callers(activation).size())
    return terms_->make(Op::LessEqual, kBool, number, choice);
  return terms_->make(Op::Equal, kBool, choice, number);
}

TermId Values::called(ActivationId activation) {
  return remember({kCalled, 0, activation.index(), 0, 0, 0}, [&] {
    const Deeper deeper(*this);
    const std::vector<Caller> callers =
        deeper.isTooDeep() ? std::vector<Caller>() : instances_.callers(activation);
    TermId any = terms_->truth(callers.empty());
    for (std::size_t index = 0; index < callers.size(); ++index) {
      any = terms_->either(any, terms_->both(isCalledBy(activation, index),
                                             runs(callers[index].call, callers[index].instance)));
    }
    return any;
  });
}

TermId Values::runs(NodeId node, Instance instance) {
  if (!cfg_->canRun(node)) return terms_->truth(true);
  const tcfg::Flow& flow = cfg_->flowOf(node);
  const Shape& shape = shapeOf(program_->nodes[node].function);
  instance = instances_.at(node, instance);
  const std::uint32_t nearest = shape.guard[flow.at(node)];
  return remember({kRuns, flow.nodes[nearest].index(), instance.activation.index(), instance.pass, 0, 0},
                  [&] {
                    TermId all = terms_->truth(true);
                    std::uint32_t tests = 0;
                    for (std::uint32_t at = nearest; at > 0 && ++tests <= options_.mostTests;
                         at = shape.guard[flow.dominators.parent(at)]) {
                      if (const TermId one = local(flow.nodes[at], instance)) all = terms_->both(one, all);
                    }
                    return terms_->both(called(instance.activation), all);
                  });
}

TermId Values::goes(NodeId from, NodeId to, Instance instance) {
  return terms_->both(runs(from, instance), decides(from, to, instance));
}

}  // namespace weft::conditions
