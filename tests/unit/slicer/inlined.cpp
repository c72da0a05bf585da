#include "tests/unit/slicer/inlined.h"

#include <fmt/format.h>

namespace weft::testing {

using ir::NodeId;
using ir::NodeKind;
using tpdg::EdgeKind;
using tpdg::Graph;

namespace {

// The recursion below is bounded by the depth.
class Writer {
 public:
  explicit Writer(std::mt19937& random) : random_(&random) {}

  std::string block(int depth, int callees, int& cobegins) {
    std::string text;
    for (auto count = 1 + pick(3); count > 0; --count) text += statement(depth, callees, cobegins);
    return text;
  }
  std::string cobegin(int depth, int callees, int& cobegins) {
    std::string text = "#pragma omp parallel sections\n{\n";
    for (auto count = 2 + pick(2); count > 0; --count)
      text += "#pragma omp section\n{\n" + block(depth, callees, cobegins) + "}\n";
    return text + "}\n";
  }

 private:
  std::uint32_t pick(std::uint32_t bound) { return (*random_)() % bound; }
  char variable() { return static_cast<char>('a' + pick(5)); }

  std::string statement(int depth, int callees, int& cobegins) {
    const std::uint32_t choice = pick(12);
    const char target = variable();
    const char source = variable();
    int none = 0;
    if (choice < 3 && callees > 0)
      return fmt::format("{} = f{}({});\n", target, pick(static_cast<std::uint32_t>(callees)), source);
    if (choice == 3 && depth < 2)
      return fmt::format("if ({}) {{\n{}}}\n", source, block(depth + 1, callees, cobegins));
    if (choice == 4 && depth < 2)
      return fmt::format("for (int i = 0; i < 2; i++) {{\n{}}}\n", block(depth + 1, callees, none));
    if (choice == 5 && cobegins-- > 0) return cobegin(depth + 1, callees, cobegins);
    return fmt::format("{} = {} + 1;\n", target, source);
  }

  std::mt19937* random_;
};

}  // namespace

std::string randomProgram(std::mt19937& random, bool threads) {
  Writer writer(random);
  int none = 0;
  int cobegins = threads ? 1 : 0;
  const int functions = threads ? 2 : 3;
  std::string text = "int a, b, c, d, e;\n";
  for (int index = 0; index < functions; ++index) {
    text += fmt::format("int f{}(int v) {{\n{}return {};\n}}\n", index, writer.block(1, index, none),
                        random() % 2 == 0 ? "v" : "v + a");
  }
  text += "int main(void) {\n" + writer.block(0, functions, none);
  text += threads ? writer.cobegin(1, functions, cobegins) : writer.block(0, functions, none);
  return text + writer.block(0, functions, none) + "}\n";
}

Inlined::Inlined(const Graph& graph) : graph_(&graph) {
  const tcfg::ThreadedCfg& cfg = graph.cfg();
  for (std::vector<std::pair<ir::FunctionId, std::vector<NodeId>>> open{{cfg.program.start, {}}};
       !open.empty();) {
    const auto [function, calls] = pop(open);
    callStrings_[function].push_back(calls);
    for (const NodeId site : cfg.program.functions[function].liveNodes) {
      for (const ir::FunctionId callee : cfg.calls.calleesOf(cfg.program.nodes[site]))
        open.emplace_back(callee, calls).second.push_back(site);
    }
  }
}

std::vector<Point> Inlined::pointsOf(tpdg::VertexId vertex) const {
  std::vector<Point> points;
  for (const std::vector<NodeId>& calls : callStrings_.at(graph_->functionOf(vertex)))
    points.push_back({vertex, calls});
  return points;
}

std::vector<NodeId> Inlined::threadOf(const Point& point) const {
  std::vector<NodeId> spawns = point.calls;
  std::erase_if(spawns, [&](NodeId call) { return graph_->program().nodes[call].kind != NodeKind::Spawn; });
  return spawns;
}

bool Inlined::parallel(const Point& one, const Point& other) const {
  const std::vector<NodeId> left = threadOf(one);
  const std::vector<NodeId> right = threadOf(other);
  const auto [first, second] = std::ranges::mismatch(left, right);
  if (first == left.end() || second == right.end()) return false;
  // The sections of one cobegin are all started before the first is joined.
  for (auto at = std::min(*first, *second).index(); at < std::max(*first, *second).index(); ++at) {
    const NodeKind kind = graph_->program().nodes[NodeId(at)].kind;
    if (kind == NodeKind::Join || kind == NodeKind::Exit) return false;
  }
  return true;
}

std::vector<std::pair<Point, EdgeKind>> Inlined::steps(const Point& from, slicer::Direction direction) const {
  const bool backward = direction == slicer::Direction::Backward;
  std::vector<std::pair<Point, EdgeKind>> found;
  for (std::vector<tpdg::VertexId> open{from.vertex}; !open.empty();) {
    const tpdg::VertexId at = pop(open);
    for (const tpdg::Edge& edge : backward ? graph_->incoming(at) : graph_->outgoing(at)) {
      if (tpdg::isOrder(edge.kind)) continue;
      if (!(*graph_)[edge.vertex].node) {
        open.push_back(edge.vertex);
        continue;
      }
      for (const Point& next : pointsOf(edge.vertex)) {
        const bool inwards = edge.kind == EdgeKind::Call || edge.kind == EdgeKind::Spawn;
        const Point& outer = inwards == backward ? next : from;
        std::vector<NodeId> extended = outer.calls;
        extended.push_back((*graph_)[outer.vertex].node);
        bool fits = tpdg::isIntraprocedural(edge.kind) ? next.calls == from.calls : true;
        if (inwards || edge.kind == EdgeKind::Return)
          fits = extended == (inwards == backward ? from : next).calls;
        if (edge.kind == EdgeKind::Interference) fits = parallel(from, next);
        if (fits) found.emplace_back(next, edge.kind);
      }
    }
  }
  return found;
}

std::vector<Point> Inlined::flowSuccessors(const Point& point) const {
  const tcfg::ThreadedCfg& cfg = graph_->cfg();
  const ir::Node& node = cfg.program.nodes[(*graph_)[point.vertex].node];
  std::vector<Point> next;
  for (const NodeId successor : node.successors) next.push_back({Graph::of(successor), point.calls});
  std::vector<NodeId> calls = point.calls;
  calls.push_back((*graph_)[point.vertex].node);
  for (const ir::FunctionId callee : cfg.calls.calleesOf(node))
    next.push_back({Graph::of(cfg.program.functions[callee].entry), calls});
  if (node.kind != NodeKind::Exit || point.calls.empty()) return next;
  calls = point.calls;
  const NodeId site = pop(calls);
  if (cfg.program.nodes[site].kind == NodeKind::Call)
    next.push_back({Graph::of(cfg.program.nodes[site].skip), calls});
  for (const auto& [join, joined] : cfg.threads.joins()) {
    if (joined.threads[0] == cfg.threads.startedBy(site)) next.push_back({Graph::of(join), calls});
  }
  return next;
}

bool Inlined::reaches(const Point& from, const Point& to) const {
  const Point start{Graph::of((*graph_)[from.vertex].node), from.calls};
  const auto [entry, isNew] = reached_.try_emplace(start);
  for (std::vector<Point> open(isNew ? 1 : 0, start); !open.empty();) {
    const Point point = pop(open);
    if (entry->second.insert(point).second)
      std::ranges::move(flowSuccessors(point), std::back_inserter(open));
  }
  return entry->second.contains({Graph::of((*graph_)[to.vertex].node), to.calls});
}

}  // namespace weft::testing
