#include "matrix/chops.h"

#include <map>

#include "matrix/contexts.h"

namespace weft::matrix {

using source::StatementId;
using tpdg::VertexId;

namespace {

std::vector<MaskId> startsOf(const StepGraph& steps, const Ends& ends, Masks& masks) {
  std::map<std::uint32_t, BitSet> sets;
  for (std::uint32_t index = 0; index < ends.size(); ++index) {
    for (const VertexId vertex : ends[index]) sets[steps[vertex]].insert(index);
  }
  std::vector<MaskId> starts(steps.size(), Masks::kEmpty);
  for (const auto& [node, set] : sets) starts[node] = masks.intern(set);
  return starts;
}

BitSet rowsAt(const StepGraph& steps, const std::vector<VertexId>& target, const Slices::Reached& reached,
              Masks& masks) {
  MaskId rows = Masks::kEmpty;
  for (const VertexId vertex : target) masks.add(rows, reached.sometimes[steps[vertex]]);
  return masks[rows];
}

BitSet threadsAt(const tpdg::Graph& graph, const std::vector<VertexId>& end) {
  BitSet threads;
  for (const VertexId vertex : end)
    threads.insertAll(graph.cfg().threads.runningSet(graph.functionOf(vertex)));
  return threads;
}

}  // namespace

void Chops::add(const slicer::Paths& paths, const Ends& sources, const Ends& targets) {
  const tpdg::Graph& graph = paths.graph();
  const source::Source& source = graph.program().source;
  const StepGraph steps(paths);
  const Slices forward(steps, slicer::Direction::Forward);
  const Slices::Reached reached = forward.from(startsOf(steps, sources, masks_), masks_);

  std::vector<MaskId> arrivals(steps.size(), Masks::kEmpty);
  for (const auto& [from, to] : steps.betweenThreads) masks_.add(arrivals[to], reached.sometimes[from]);
  const Slices::Reached crossed = forward.from(arrivals, masks_);
  std::vector<BitSet> sourceThreads;
  for (const std::vector<VertexId>& end : sources) sourceThreads.push_back(threadsAt(graph, end));
  for (std::size_t column = 0; column < targets.size(); ++column) {
    crossing_[column].insertAll(rowsAt(steps, targets[column], crossed, masks_));
    // The edges of locks and of untracked memory do not say whether they change threads, but the ends may.
    const BitSet threads = threadsAt(graph, targets[column]);
    rowsAt(steps, targets[column], reached, masks_).forEach([&](std::uint32_t row) {
      if (!sourceThreads[row].intersects(threads)) crossing_[column].insert(row);
    });
  }

  Table<ir::FunctionId, std::vector<std::pair<StatementId, std::uint32_t>>> nodes(steps.functions.size());
  for (const VertexId vertex : graph.ids()) {
    const StatementId statement = source.whole(graph.statementOf(vertex));
    if (statement && source.statements[statement].executable)
      nodes[graph.functionOf(vertex)].emplace_back(statement, steps[vertex]);
  }
  const Reach always{
      reached.always,
      Slices(steps, slicer::Direction::Backward).from(startsOf(steps, targets, masks_), masks_).always};
  const auto record = [&](ir::FunctionId function, const Reach& reach) {
    for (const auto& [statement, node] : nodes[function])
      addBlock(statement, {reach.rows[node], reach.columns[node]});
  };
  for (const ir::FunctionId function : forEachContext(steps, graph.cfg().calls, always, masks_, record))
    blurred_.insert(graph.program().functions[function].name);
  for (std::vector<Block>& blocks : blocks_) std::ranges::sort(blocks);
}

void Chops::addBlock(StatementId statement, Block block) {
  if (block.rows == Masks::kEmpty || block.columns == Masks::kEmpty) return;
  const auto includes = [&](const Block& whole, const Block& part) {
    return masks_.includes(whole.rows, part.rows) && masks_.includes(whole.columns, part.columns);
  };
  std::vector<Block>& known = blocks_[statement];
  if (std::ranges::any_of(known, [&](const Block& other) { return includes(other, block); })) return;
  std::erase_if(known, [&](const Block& other) { return includes(block, other); });
  known.push_back(block);
}

std::vector<std::vector<std::uint32_t>> Chops::sizes() {
  std::map<std::vector<Block>, std::uint32_t> alike;
  for (const std::vector<Block>& blocks : blocks_) ++alike[blocks];
  // For each row, how many statements are in the chops to exactly some columns.
  std::vector<std::unordered_map<MaskId, std::uint32_t>> counts(crossing_.size());
  for (const auto& [blocks, statements] : alike) {
    std::vector<MaskId> columnsOf(counts.size(), Masks::kEmpty);
    for (const Block& block : blocks)
      masks_[block.rows].forEach([&](std::uint32_t row) { masks_.add(columnsOf[row], block.columns); });
    for (std::size_t row = 0; row < counts.size(); ++row) {
      if (columnsOf[row] != Masks::kEmpty) counts[row][columnsOf[row]] += statements;
    }
  }
  std::vector<std::vector<std::uint32_t>> sizes(counts.size(), std::vector<std::uint32_t>(counts.size()));
  for (std::size_t row = 0; row < counts.size(); ++row) {
    for (const auto& [columns, statements] : counts[row])
      masks_[columns].forEach([&](std::uint32_t column) { sizes[row][column] += statements; });
  }
  return sizes;
}

}  // namespace weft::matrix
