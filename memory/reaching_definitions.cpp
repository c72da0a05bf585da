#include "memory/reaching_definitions.h"

namespace weft::memory {

using ir::NodeId;

namespace {

/// The largest product of a function's nodes and definitions that is analysed. The value is a judgement: it
/// bounds the bit vectors by 128 MB, and only generated code comes near it.
constexpr std::size_t kMostBits = std::size_t{1} << 30U;

}  // namespace

ReachingDefinitions::ReachingDefinitions(const ir::Program& program, ir::FunctionId function,
                                         const IdSet<ir::VariableId>& wanted)
    : program_(&program), nodes_(program.functions[function].liveNodes) {
  number(wanted);
  coarse_ = definitions_.empty() || definitions_.size() * nodes_.size() > kMostBits;
  current_.resize(definitions_.size(), coarse_);
  if (coarse_) return;
  findBlocks();
  for (const auto& [variable, range] : ranges_) entering_[0].set(range.first);
  solve();
}

void ReachingDefinitions::number(const IdSet<ir::VariableId>& wanted) {
  std::vector<std::pair<ir::VariableId, NodeId>> found;
  for (const NodeId id : nodes_) {
    const ir::VariableId result = program_->nodes[id].result;
    if (result && wanted.contains(result)) found.insert(found.end(), {{result, nodes_[0]}, {result, id}});
  }
  sortUnique(found);
  for (const auto& [variable, node] : found) {
    ranges_.try_emplace(variable, definitions_.size(), 0).first->second.second = definitions_.size() + 1;
    definitions_.push_back(node);
  }
}

void ReachingDefinitions::findBlocks() {
  entering_.resize(nodes_.size());
  entering_[0].resize(definitions_.size());
  for (const NodeId id : nodes_) {
    for (const NodeId next : program_->nodes[id].successors) {
      if (next.index() != id.index() + 1) entering_[nodes_.positionOf(next)].resize(definitions_.size());
    }
  }
}

void ReachingDefinitions::pass(NodeId node, Bits& reaching) const {
  const ir::VariableId result = program_->nodes[node].result;
  const auto entry = result ? ranges_.find(result) : ranges_.end();
  if (entry == ranges_.end()) return;
  const auto [first, end] = entry->second;
  const auto all = definitions_.begin();
  const auto own = std::lower_bound(all + static_cast<std::ptrdiff_t>(first),
                                    all + static_cast<std::ptrdiff_t>(end), node);
  reaching.reset(first, end - first).set(static_cast<std::size_t>(own - all));
}

/// The nodes are in reverse postorder, so only an edge backwards needs another round.
void ReachingDefinitions::solve() {
  for (bool changed = true; std::exchange(changed, false);) {
    for (const NodeId id : nodes_) {
      if (const Bits& entering = entering_[nodes_.positionOf(id)]; !entering.empty()) current_ = entering;
      pass(id, current_);
      for (const NodeId next : program_->nodes[id].successors) {
        Bits& entering = entering_[nodes_.positionOf(next)];
        if (entering.empty() || current_.is_subset_of(entering)) continue;
        entering |= current_;
        changed |= next <= id;
      }
    }
  }
}

void ReachingDefinitions::moveTo(NodeId node) {
  if (coarse_) return;
  if (const Bits& entering = entering_[nodes_.positionOf(node)]; !entering.empty()) {
    current_ = entering;
  } else {
    pass(NodeId(node.index() - 1), current_);
  }
}

std::vector<NodeId> ReachingDefinitions::of(ir::VariableId variable) const {
  const auto entry = ranges_.find(variable);
  if (entry == ranges_.end()) return {nodes_[0]};
  std::vector<NodeId> found;
  for (std::size_t bit = entry->second.first; bit < entry->second.second; ++bit) {
    if (current_.test(bit)) found.push_back(definitions_[bit]);
  }
  return found;
}

}  // namespace weft::memory
