#include "api/drawing.h"

#include <set>
#include <unordered_set>

#include "api/results.h"

namespace weft::api {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using tpdg::VertexId;
using tpdg::VertexKind;

namespace {

/// A phi or hub with more sources than this is drawn, so that the drawing stays linear in the graph.
constexpr std::size_t kMostHiddenSources = 24;
constexpr std::size_t kLongestLabel = 60;
/// More than there are names of edges.
constexpr std::size_t kMostKinds = 64;

class Canvas {
 public:
  Canvas(const Analysis& analysis, const std::string& function)
      : analysis_(&analysis), program_(&analysis.program()), functions_(analysis.functionsNamed(function)) {}

  const std::vector<FunctionId>& functions() const { return functions_; }
  bool shows(FunctionId function) const { return std::ranges::binary_search(functions_, function); }

  std::size_t statement(NodeId node) {
    const StatementId id = program_->source.whole(program_->nodes[node].statement);
    const source::Statement& it = program_->source.statements[id];
    return add({0, id.index()}, program_->nodes[node].function, id, [&] {
      const bool isTest = it.kind == source::StatementKind::If || it.kind == source::StatementKind::Loop ||
                          it.kind == source::StatementKind::Switch;
      const source::Range range = it.kind == source::StatementKind::Initialiser
                                      ? program_->source.statements[it.parent].range
                                      : it.head;
      std::string text = program_->source.spell(id, {range.begin, std::max(range.end, 1U) - 1});
      if (text.size() > kLongestLabel) text = text.substr(0, kLongestLabel) + "...";
      return isTest ? (range.empty() ? "for (;;)" : text + " ?") : text;
    });
  }

  std::size_t boundary(FunctionId function, const std::string& prefix) {
    const ir::Function& it = program_->functions[function];
    const FunctionId original = it.original ? it.original : function;
    return add({prefix == "exit " ? 2 : 1, original.index()}, function, it.statement,
               [&] { return prefix + it.name; });
  }

  /// For a node with a statement, an entry or an exit.
  std::size_t of(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    return node.statement ? statement(id)
                          : boundary(node.function, node.kind == NodeKind::Exit ? "exit " : "entry ");
  }

  std::size_t meeting(VertexId vertex, FunctionId function) {
    return add({3, vertex.index()}, function, {}, [] { return ""; });
  }

  void connect(std::size_t from, std::size_t to, const std::string& kind) {
    const auto known = static_cast<std::size_t>(std::ranges::find(kinds_, kind) - kinds_.begin());
    if (known == kinds_.size()) kinds_.push_back(kind);
    if (sources_[to].insert((from * kMostKinds) + known).second) drawing_.edges.push_back({from, to, kind});
  }
  Drawing take() { return std::move(drawing_); }

 private:
  template <class Label>
  std::size_t add(std::pair<int, std::uint32_t> key, FunctionId function, StatementId statement,
                  const Label& label) {
    const auto [entry, isNew] = nodes_.try_emplace(key, drawing_.nodes.size());
    if (!isNew) return entry->second;
    sources_.emplace_back();
    if (function && !threads_.contains(function)) threads_[function] = analysis_->threadsOf(function);
    drawing_.nodes.push_back({label(), analysis_->locate(statement),
                              function ? program_->functions[function].name : "", threads_[function]});
    return entry->second;
  }

  const Analysis* analysis_;
  const ir::Program* program_;
  std::vector<FunctionId> functions_;
  Drawing drawing_;
  std::map<std::pair<int, std::uint32_t>, std::size_t> nodes_;
  std::vector<std::string> kinds_;
  /// For each node, the edges into it: the source and the index of the kind, as one number.
  std::vector<std::unordered_set<std::size_t>> sources_;
  std::map<FunctionId, std::string> threads_;
};

class DependenceDrawing {
 public:
  DependenceDrawing(const Analysis& analysis, const std::string& function, const slicer::VertexSet* within)
      : graph_(&analysis.graph()),
        canvas_(analysis, function),
        within_(within),
        drawn_(graph_->size()),
        nodes_(graph_->size()) {}

  Drawing run() {
    for (const VertexId id : graph_->ids()) {
      const FunctionId function = graph_->functionOf(id);
      const bool wanted =
          function && canvas_.shows(function) && (within_ == nullptr || within_->contains(id));
      if (wanted && isShown(id) && graph_->cfg().canRun((*graph_)[id].node)) open_.push_back(id);
    }
    // NOLINTNEXTLINE(modernize-loop-convert): meeting points are added on the way
    for (std::size_t next = 0; next < open_.size(); ++next) drawSources(open_[next]);
    return canvas_.take();
  }

 private:
  bool isShown(VertexId id) const {
    const tpdg::Vertex& vertex = (*graph_)[id];
    if (!vertex.node || vertex.kind == VertexKind::Phi || vertex.kind == VertexKind::Merge) return false;
    const ir::Node& node = graph_->program().nodes[vertex.node];
    return node.statement || (node.function != graph_->program().start &&
                              (node.kind == NodeKind::Entry || node.kind == NodeKind::Exit));
  }

  std::size_t nodeOf(VertexId id) {
    std::optional<std::size_t>& node = nodes_[id];
    if (!node)
      node = isShown(id) ? canvas_.of((*graph_)[id].node) : canvas_.meeting(id, graph_->functionOf(id));
    return *node;
  }

  void drawSources(VertexId target) {
    const std::size_t to = nodeOf(target);
    std::set<VertexId> seen;
    for (std::vector<std::pair<VertexId, EdgeName>> open{{target, {}}}; !open.empty();) {
      const auto [at, before] = pop(open);
      for (const tpdg::Edge& edge : graph_->incoming(at)) {
        const FunctionId function = graph_->functionOf(edge.vertex);
        if ((within_ != nullptr && !within_->contains(edge.vertex)) || (function && !canvas_.shows(function)))
          continue;
        // They join nearly all that is under a lock, so only a result that followed them shows them.
        if (within_ == nullptr && tpdg::isOrder(edge.kind)) continue;
        EdgeName name = before;
        name.add(*graph_, edge.kind, at);
        const bool crowded = seen.size() > kMostHiddenSources && !graph_->incoming(edge.vertex).empty();
        if (!isShown(edge.vertex) && (!crowded || seen.contains(edge.vertex))) {
          if (seen.insert(edge.vertex).second) open.emplace_back(edge.vertex, name);
          continue;
        }
        if (!isShown(edge.vertex) && drawn_.insert(edge.vertex)) open_.push_back(edge.vertex);
        // The parts of one statement depend on each other, which says nothing.
        if (nodeOf(edge.vertex) != to || at != target) canvas_.connect(nodeOf(edge.vertex), to, name.str());
      }
    }
  }

  const tpdg::Graph* graph_;
  Canvas canvas_;
  const slicer::VertexSet* within_;
  slicer::VertexSet drawn_;
  Table<VertexId, std::optional<std::size_t>> nodes_;
  std::vector<VertexId> open_;
};

}  // namespace

Drawing drawDependences(const Analysis& analysis, const std::string& function,
                        const slicer::VertexSet* within) {
  return DependenceDrawing(analysis, function, within).run();
}

Drawing drawControlFlow(const Analysis& analysis, const std::string& function) {
  const ir::Program& program = analysis.program();
  const tcfg::ThreadedCfg& cfg = analysis.cfg();
  Canvas canvas(analysis, function);
  const auto isShown = [&](NodeId id) {
    return program.nodes[id].statement || program.nodes[id].kind == NodeKind::Entry ||
           program.nodes[id].kind == NodeKind::Exit;
  };
  const auto nodeOf = [&](NodeId id) { return canvas.of(id); };
  for (const FunctionId shown : canvas.functions()) {
    for (const NodeId id : shown == program.start ? IdRange<NodeId>() : cfg.flows[shown].nodes) {
      if (!isShown(id)) continue;
      const std::size_t from = nodeOf(id);
      BitSet seen;
      for (std::vector<NodeId> open{id}; !open.empty();) {
        const NodeId at = pop(open);
        for (const NodeId next : program.nodes[at].successors) {
          if (!isShown(next) && seen.insert(next.index())) open.push_back(next);
          if (isShown(next) && nodeOf(next) != from) canvas.connect(from, nodeOf(next), "flow");
        }
      }
      for (const FunctionId callee : cfg.calls.calleesOf(program.nodes[id])) {
        if (canvas.shows(callee))
          canvas.connect(from, nodeOf(program.functions[callee].entry),
                         program.nodes[id].kind == NodeKind::Spawn ? "spawn" : "call");
      }
    }
  }
  for (const auto& [node, join] : cfg.threads.joins()) {
    for (const tcfg::ThreadId thread : canvas.shows(program.nodes[node].function) && isShown(node)
                                           ? join.threads
                                           : std::vector<tcfg::ThreadId>()) {
      for (const FunctionId entry : cfg.threads[thread].entries) {
        if (canvas.shows(entry) && entry != program.start)
          canvas.connect(nodeOf(program.functions[entry].exit), nodeOf(node), "join");
      }
    }
  }
  return canvas.take();
}

Drawing drawCalls(const Analysis& analysis, const std::string& function) {
  const ir::Program& program = analysis.program();
  const memory::CallGraph& calls = analysis.cfg().calls;
  Canvas canvas(analysis, function);
  for (const FunctionId caller : analysis.cfg().functions) {
    if (caller == program.start) continue;
    if (canvas.shows(caller)) canvas.boundary(caller, "");
    for (const NodeId site : calls.sites[caller]) {
      for (const FunctionId callee : calls.calleesOf(program.nodes[site])) {
        if (!canvas.shows(caller) && !canvas.shows(callee)) continue;
        const std::size_t from = canvas.boundary(caller, "");
        canvas.connect(from, canvas.boundary(callee, ""),
                       program.nodes[site].kind == NodeKind::Spawn ? "spawn" : "call");
      }
    }
  }
  return canvas.take();
}

}  // namespace weft::api
