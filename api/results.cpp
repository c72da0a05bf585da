#include "api/results.h"

#include <fmt/format.h>

#include <set>

#include "api/assumptions.h"
#include "api/drawing.h"
#include "api/names.h"
#include "slicer/reach/reach.h"
#include "support/parallel.h"

namespace weft::api {

using source::StatementId;
using tpdg::EdgeKind;
using tpdg::VertexId;

namespace {

constexpr std::size_t kMostFunctionsInMatrix = 24;
constexpr std::size_t kMostRegionsInNote = 3;
/// Each says more than those before it.
constexpr std::array kEdgeNames{"data",         "control",         "termination",  "waiting",
                                "call",         "return",          "spawn",        "join",
                                "interference", "synchronisation", "communication"};

std::string_view plainName(EdgeKind kind) {
  switch (kind) {
    case EdgeKind::Control: return "control";
    case EdgeKind::Waiting: return "waiting";
    case EdgeKind::Termination: return "termination";
    case EdgeKind::Call: return "call";
    case EdgeKind::Return: return "return";
    case EdgeKind::Spawn: return "spawn";
    case EdgeKind::Join: return "join";
    case EdgeKind::Interference: return "interference";
    case EdgeKind::Order:
    case EdgeKind::WeakOrder: return "synchronisation";
    case EdgeKind::Interruption: return "termination";
    default: return "data";
  }
}

/// Lines are found by the file's id, since paths are slow to compare.
using LineKey = std::pair<source::FileId, std::uint32_t>;

template <class Visit>
void forEachLine(const source::Source& source, StatementId id, const Visit& visit) {
  const source::Statement& statement = source.statements[id];
  if (!statement.executable) return;
  const std::uint32_t first = source.lineOf(id);
  const std::uint32_t last =
      statement.kind == source::StatementKind::Declarator ? first : source.lastLineOf(id);
  for (std::uint32_t line = first; line <= last; ++line) visit(LineKey{source.fileOf(id), line});
}

std::size_t indexOf(const Result& result, const Location& location) {
  return static_cast<std::size_t>(std::ranges::lower_bound(result.lines, location, {}, &Line::location) -
                                  result.lines.begin());
}

Result withLines(const Analysis& analysis, Result::Kind kind, const IdSet<StatementId>& statements,
                 const std::vector<StatementId>& asked) {
  const source::Source& source = analysis.source();
  Result result{.kind = kind, .sources = analysis.sources()};
  std::vector<LineKey> keys;
  std::set<LineKey> criteria;
  for (const StatementId id : source.statements.ids()) {
    if (!source.statements[id].executable) continue;
    ++result.statementsTotal;
    if (!statements.contains(id)) continue;
    ++result.statementsKept;
    forEachLine(source, id, [&](const LineKey& key) { keys.push_back(key); });
  }
  for (const StatementId id : asked)
    forEachLine(source, id, [&](const LineKey& key) { criteria.insert(key); });
  sortUnique(keys);
  for (const LineKey& key : keys)
    result.lines.push_back({{source.files[key.first].path, key.second}, criteria.contains(key)});
  if (source.files.size() > 1) std::ranges::sort(result.lines, {}, &Line::location);
  return result;
}

void addInfluences(const Analysis& analysis, const slicer::Paths& paths, const slicer::Slice& slice,
                   Result& result) {
  const tpdg::Graph& graph = paths.graph();
  std::map<StatementId, std::vector<VertexId>> byFunction;
  for (const VertexId id : slice.vertices.members()) {
    if (const StatementId function = analysis.source().functionOf(graph.statementOf(id)))
      byFunction[function].push_back(id);
  }
  std::vector<std::pair<StatementId, std::vector<VertexId>>> functions(byFunction.begin(), byFunction.end());
  std::ranges::sort(functions, {},
                    [](const auto& entry) { return std::pair(~entry.second.size(), entry.first); });
  functions.resize(std::min(functions.size(), kMostFunctionsInMatrix));
  std::ranges::sort(functions);
  const auto nameOf = [&](std::size_t index) {
    return analysis.source().symbols[analysis.source().statements[functions[index].first].symbol].name;
  };
  result.influences.resize(functions.size() * functions.size());
  parallelFor(functions.size(), [&](std::size_t from) {
    slicer::ReachSearch search(paths, slicer::Direction::Forward);
    for (const VertexId id : functions[from].second) search.require(id);
    slicer::VertexSet reached(graph.size());
    for (const VertexId id : search.run()) reached.insert(id);
    for (std::size_t to = 0; to < functions.size(); ++to) {
      std::set<StatementId> statements;
      for (const VertexId id : functions[to].second) {
        if (reached.contains(id)) statements.insert(analysis.source().whole(graph.statementOf(id)));
      }
      result.influences[(from * functions.size()) + to] = {nameOf(from), nameOf(to), statements.size()};
    }
  });
}

/// Says so if a result has reads of untracked regions, and names the first few of those.
void noteCoarseReads(const Analysis& analysis, const slicer::Slice& slice, Result& result) {
  BitSet regions;
  std::size_t reads = 0;
  for (const ir::NodeId node : analysis.program().nodes.ids()) {
    if (!slice.vertices.contains(tpdg::Graph::of(node))) continue;
    const BitSet coarse = analysis.graph().coarseReadsOf(node);
    reads += coarse.empty() ? 0 : 1;
    regions.insertAll(coarse);
  }
  if (reads == 0) return;
  std::vector<std::string> names;
  for (const std::uint32_t region : regions.members()) {
    if (names.size() > kMostRegionsInNote) break;
    std::string name = regionName(analysis, memory::RegionId(region));
    if (!name.starts_with('$') && !contains(names, name)) names.push_back(std::move(name));
  }
  if (names.size() > kMostRegionsInNote) names.back() = "...";
  if (names.empty()) names.emplace_back("the library's state");
  result.notes.push_back(
      fmt::format("{} of memory that is too costly to track through calls ({}), and may depend on any "
                  "earlier write of it; "
                  "`weft dump --kind regions` lists that memory as untracked",
                  reads == 1 ? "1 read is" : fmt::format("{} reads are", reads), fmt::join(names, ", ")));
}

/// Says so if a result has accesses through a crowd (memory/crowds.h).
void noteCrowds(const Analysis& analysis, const slicer::Slice& slice, Result& result) {
  const memory::PointsTo& pointsTo = analysis.cfg().pointsTo;
  if (pointsTo.crowds.members().empty()) return;
  Memo<bool> crowded;
  std::size_t accesses = 0;
  for (const ir::NodeId node : analysis.program().nodes.ids()) {
    const memory::TargetSetId set = pointsTo.condensedOfNode[node];
    const auto hasCrowd = [&] {
      return std::ranges::any_of(pointsTo.sets[set].members(), [&](std::uint32_t target) {
        return pointsTo.crowds.isCrowd(pointsTo.targets[memory::TargetId(target)].object);
      });
    };
    if (slice.vertices.contains(tpdg::Graph::of(node)) && crowded.get(set.index(), hasCrowd)) ++accesses;
  }
  if (accesses == 0) return;
  result.notes.push_back(
      fmt::format("{} through a pointer with too many targets, and may touch any of {} objects",
                  accesses == 1 ? "1 access goes" : fmt::format("{} accesses go", accesses),
                  pointsTo.crowds.members().size()));
}

}  // namespace

void EdgeName::add(const tpdg::Graph& graph, EdgeKind kind, VertexId end) {
  std::string_view name = plainName(kind);
  const ir::NodeId node = graph[end].kind == tpdg::VertexKind::Node ? graph[end].node : ir::NodeId();
  if (const memory::AccessId access = node ? graph.cfg().memory.ofNode[node] : memory::AccessId();
      access && kind == EdgeKind::Interference) {
    const ir::Node& it = graph.program().nodes[node];
    const bool communicates = graph.cfg().memory.accesses[access].touchesChannel ||
                              it.kind == ir::NodeKind::Send || it.kind == ir::NodeKind::Receive;
    if (communicates || it.isSynchronisation()) name = communicates ? "communication" : "synchronisation";
  }
  rank_ = std::max(rank_, static_cast<std::size_t>(std::ranges::find(kEdgeNames, name) - kEdgeNames.begin()));
}

std::string EdgeName::str() const { return kEdgeNames.at(rank_); }

std::vector<Location> linesOf(const Analysis& analysis, StatementId statement) {
  std::vector<Location> lines;
  forEachLine(analysis.source(), statement, [&](const LineKey& key) {
    lines.push_back({analysis.source().files[key.first].path, key.second});
  });
  return lines;
}

Result resultOf(const Analysis& analysis, Result::Kind kind, const IdSet<StatementId>& statements,
                const std::vector<StatementId>& asked) {
  Result result = withLines(analysis, kind, statements, asked);
  result.assumptions = assumptionsOf(analysis, kind, statements, {});
  return result;
}

Result resultOf(const Analysis& analysis, Result::Kind kind, const slicer::Outcome& outcome,
                const std::vector<VertexId>& asked) {
  const source::Source& source = analysis.source();
  std::vector<StatementId> statements;
  for (const VertexId id : asked) {
    if (const StatementId statement = source.whole(analysis.graph().statementOf(id)))
      statements.push_back(statement);
  }
  Result result = withLines(analysis, kind, outcome.slice.statements, statements);
  result.assumptions = assumptionsOf(analysis, kind, outcome.slice.statements, outcome.slice.assumptions);
  result.precision = outcome.precision;
  result.notes = outcome.notes;
  // The steps of a path say themselves what they rest on.
  if (kind != Result::Kind::Why) {
    noteCoarseReads(analysis, outcome.slice, result);
    noteCrowds(analysis, outcome.slice, result);
  }
  result.levels = outcome.levels;
  for (const StatementId id : source.statements.ids()) {
    const auto runs = [&](std::uint32_t node) { return analysis.cfg().canRun(ir::NodeId(node)); };
    if (source.statements[id].executable && std::ranges::any_of(analysis.index().nodesOf(id), runs))
      ++result.statementsReachable;
  }
  return result;
}

void addChains(const Analysis& analysis, const slicer::Paths& paths, slicer::Direction direction,
               const slicer::Slice& slice, const std::vector<VertexId>& seeds,
               const std::vector<slicer::Probe>& probes, Result& result) {
  const tpdg::Graph& graph = paths.graph();
  const source::Source& source = analysis.source();
  const slicer::Distances distances =
      slicer::measureDistances(paths, direction, seeds, &slice.vertices, probes);
  const auto lineAt = [&](VertexId id) -> std::optional<std::size_t> {
    const StatementId statement = source.whole(graph.statementOf(id));
    if (!statement || !slice.statements.contains(statement) || !source.statements[statement].executable)
      return std::nullopt;
    return indexOf(result, analysis.locate(statement));
  };
  std::vector<VertexId> nearest(result.lines.size());
  for (const VertexId id : slice.vertices.members()) {
    const auto line = lineAt(id);
    if (line && (!nearest[*line] || distances.of[id] < distances.of[nearest[*line]])) nearest[*line] = id;
  }
  for (std::size_t index = 0; index < result.lines.size(); ++index) {
    Line& line = result.lines[index];
    VertexId at = nearest[index];
    if (at) line.thread = analysis.threadsOf(graph.functionOf(at));
    line.distance = at ? distances.of[at] : slicer::kUnreached;
    if (line.distance == slicer::kUnreached) {
      line.edge = at ? "it orders what is kept, or keeps it from crashing or hanging"
                     : "it is a jump that leads to what is kept, or its text belongs to what is";
      continue;
    }
    EdgeName name;
    while (distances.via[at].first && !line.next) {
      name.add(graph, distances.via[at].second, at);
      at = distances.via[at].first;
      if (const auto other = lineAt(at); other && *other != index) line.next = other;
    }
    if (line.next) line.edge = name.str();
  }
  // The further lines of a statement are there for the reason that its first line is.
  for (const StatementId id : slice.statements.members()) {
    forEachLine(source, id, [&](const LineKey& key) {
      const std::size_t first = indexOf(result, analysis.locate(id));
      const std::size_t index = first + key.second - source.lineOf(id);
      if (index == first || nearest[index]) return;
      const Location location = result.lines[index].location;
      result.lines[index] = result.lines[first];
      result.lines[index].location = location;
    });
  }
  // A chain may lead through statements that the result leaves out, but they are not drawn.
  slicer::Slice shown = slice;
  for (const VertexId id : slice.vertices.members()) {
    const StatementId statement = source.whole(graph.statementOf(id));
    if (statement && !slice.statements.contains(statement)) shown.vertices.erase(id);
  }
  addInfluences(analysis, paths, shown, result);
  result.drawing = drawDependences(analysis, "", &shown.vertices);
}

}  // namespace weft::api
