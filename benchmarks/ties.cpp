// Tells what holds slices together. Prints the mean share of the reachable statements in the `reach`
// slices of evenly spaced statements: as they are, with each kind of dependence cut, and with the first
// five cut at once. Such slices are wrong, but show how much rests on that kind alone.
#include <fmt/format.h>

#include <iostream>

#include "api/analysis.h"

namespace {

using namespace weft;
using tpdg::VertexId;
using Cut = std::function<bool(VertexId)>;

/// errno; files and sockets; cancellation and jumps; functions with no model; pointers to several
/// objects; waiting and exits.
std::vector<Cut> cutsIn(const tpdg::Graph& graph) {
  const ir::Program& program = graph.program();
  const auto accesses = [&](auto holds) -> Cut {
    return [&, holds](VertexId id) {
      const ir::NodeId node = graph[id].kind == tpdg::VertexKind::Node ? graph[id].node : ir::NodeId();
      return node && program.nodes[node].address && graph.cfg().canRun(node) &&
             holds(node, program.expressions[program.nodes[node].address]);
    };
  };
  const auto isState = [&program](const ir::Expr& address, std::string_view name) {
    return address.op == ir::Op::Address && program.variables[address.variable()].name == name;
  };
  const auto isAmbiguous = [&](ir::NodeId node, const ir::Expr& /*address*/) {
    const std::vector<memory::Target> targets = graph.cfg().pointsTo.targetsOf(node);
    return program.nodes[node].kind == ir::NodeKind::Load &&
           std::ranges::any_of(targets,
                               [&](const memory::Target& it) { return it.object != targets[0].object; });
  };
  return {accesses([=](ir::NodeId, const ir::Expr& at) { return isState(at, "$$errno"); }),
          accesses([=](ir::NodeId, const ir::Expr& at) {
            return at.op == ir::Op::Descriptor || isState(at, "$files");
          }),
          accesses([=](ir::NodeId, const ir::Expr& at) {
            return isState(at, "$cancelled") || isState(at, "$$unwinding");
          }),
          accesses([](ir::NodeId, const ir::Expr& at) { return at.op == ir::Op::Reachable; }),
          accesses(isAmbiguous),
          [&](VertexId id) { return graph[id].slot.kind == tpdg::Slot::Progress; }};
}

double meanShare(const api::Analysis& analysis, std::size_t criteria, const Cut& cut) {
  const source::Source& source = analysis.source();
  const auto runs = [&](std::uint32_t node) { return analysis.cfg().canRun(ir::NodeId(node)); };
  std::vector<source::StatementId> reachable;
  for (const source::StatementId id : source.statements.ids()) {
    if (source.statements[id].executable && std::ranges::any_of(analysis.index().nodesOf(id), runs))
      reachable.push_back(id);
  }
  std::vector<VertexId> blocked;
  for (const VertexId id : analysis.graph().ids()) {
    if (cut(id)) blocked.push_back(id);
  }
  const slicer::Paths paths(analysis.slicer().paths(false), blocked);
  std::size_t kept = 0;
  for (std::size_t index = 0; index < criteria; ++index) {
    slicer::Seeds seeds;
    for (const ir::NodeId node :
         analysis.index().allNodesOf(reachable[((2 * index) + 1) * reachable.size() / (2 * criteria)])) {
      if (runs(node.index())) seeds.values.push_back(tpdg::Graph::of(node));
    }
    const slicer::Slice slice = slicer::close({seeds, analysis.index(), paths}, nullptr);
    for (const source::StatementId id : reachable) kept += slice.statements.contains(id) ? 1 : 0;
  }
  return static_cast<double>(kept) / static_cast<double>(criteria * reachable.size());
}

}  // namespace

int main(int count, char** words) try {
  if (count < 3) throw Error("usage: weft_ties CRITERIA FILE [COMPILER_FLAG...]");
  const api::Analysis analysis({.files = {words[2]}, .flags = {words + 3, words + count}});
  const std::vector<Cut> cuts = cutsIn(analysis.graph());
  const auto print = [&](std::span<const Cut> chosen) {
    const auto any = [&](VertexId id) {
      return std::ranges::any_of(chosen, [&](const Cut& cut) { return cut(id); });
    };
    fmt::print("{}\n", meanShare(analysis, std::stoul(words[1]), any));
  };
  print({});
  for (const Cut& cut : cuts) print({&cut, 1});
  print(std::span(cuts).first(cuts.size() - 1));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
