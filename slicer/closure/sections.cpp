#include "slicer/closure/sections.h"

#include <set>

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using tcfg::SyncObjectId;
using tpdg::Graph;

namespace {

/// In nodes. A longer walk fails, and the section or fence stays. It is a judgement: what is that far from
/// anything visible is rare.
constexpr std::size_t kLongestWalk = 500;

}  // namespace

Sections::Sections(const Graph& graph, const std::vector<NodeId>& observed, bool liveness)
    : graph_(&graph), cfg_(&graph.cfg()), observed_(graph.program().nodes.size()), liveness_(liveness) {
  for (const NodeId node : observed) observed_.insert(node);
}

bool Sections::isVisible(NodeId node) const {
  const NodeKind kind = cfg_->program.nodes[node].kind;
  return cfg_->touchesShared(node) || observed_.contains(node) || kind == NodeKind::Spawn ||
         kind == NodeKind::Join || kind == NodeKind::Halt;
}

bool Sections::enters(NodeId call, SyncObjectId lock) const {
  const ir::Node& node = cfg_->program.nodes[call];
  return lock && node.kind == NodeKind::Call &&
         std::ranges::any_of(cfg_->calls.calleesOf(node),
                             [&](FunctionId id) { return users_.at(lock).contains(id); });
}

bool Sections::walk(NodeId start, Direction direction, SyncObjectId lock, Verdict atEnd,
                    const std::function<Verdict(NodeId)>& visit) const {
  const ir::Program& program = cfg_->program;
  const bool forward = direction == Direction::Forward;
  std::set<NodeId> seen;
  std::vector<NodeId> open;
  const auto arrive = [&](NodeId node) {
    if (cfg_->canRun(node) && seen.insert(node).second) open.push_back(node);
  };
  const auto pass = [&](NodeId node) {
    const tcfg::Flow& flow = cfg_->flowOf(node);
    for (const std::uint32_t next : (forward ? flow.successors : flow.predecessors)[flow.at(node)])
      arrive(flow.nodes[next]);
  };
  for (pass(start); !open.empty();) {
    const NodeId id = pop(open);
    const ir::Node& node = program.nodes[id];
    const Verdict verdict = seen.size() > kLongestWalk ? Verdict::Fail : visit(id);
    if (verdict == Verdict::Fail) return false;
    if (verdict == Verdict::Stop) continue;
    if (enters(id, lock)) {
      for (const FunctionId callee : cfg_->calls.calleesOf(node))
        arrive(forward ? program.functions[callee].entry : program.functions[callee].exit);
    } else if (node.kind == (forward ? NodeKind::Exit : NodeKind::Entry)) {
      const std::vector<NodeId>& callers = cfg_->calls.callers[node.function];
      const auto isSpawn = [&](NodeId site) { return program.nodes[site].kind == NodeKind::Spawn; };
      if (atEnd == Verdict::Fail && (callers.empty() || std::ranges::any_of(callers, isSpawn))) return false;
      for (const NodeId site : callers) {
        if (!isSpawn(site)) pass(site);
      }
    } else {
      pass(id);
    }
  }
  return true;
}

std::optional<std::vector<Sections::Section>> Sections::divide(SyncObjectId lock) {
  const ir::Program& program = cfg_->program;
  const std::vector<NodeId>& operations = cfg_->synchronisation[lock].operations;
  if (!cfg_->synchronisation[lock].plain || std::ranges::any_of(operations, [&](NodeId node) {
        return program.nodes[node].primitive == ir::Primitive::ReadLock;
      }))
    return std::nullopt;
  std::vector<FunctionId> users;
  users.reserve(operations.size());
  for (const NodeId node : operations) users.push_back(program.nodes[node].function);
  users_.emplace(lock, cfg_->calls.withCallers(program, std::move(users)));
  std::vector<Section> sections;
  for (const NodeId start : operations) {
    if (program.nodes[start].kind != NodeKind::Lock) continue;
    Section section{lock, {start}};
    const bool closes = walk(start, Direction::Forward, lock, Verdict::Fail, [&](NodeId node) {
      const bool isOperation = cfg_->synchronisation.objectOf(node) == lock;
      (isOperation ? section.operations : section.inside).push_back(node);
      if (!isOperation) return Verdict::GoOn;
      return program.nodes[node].kind == NodeKind::Unlock ? Verdict::Stop : Verdict::Fail;
    });
    if (!closes) return std::nullopt;
    // Acquisitions with a release in common are one section.
    std::erase_if(sections, [&](const Section& other) {
      if (std::ranges::find_first_of(other.operations, section.operations) == other.operations.end())
        return false;
      std::ranges::copy(other.operations, std::back_inserter(section.operations));
      std::ranges::copy(other.inside, std::back_inserter(section.inside));
      return true;
    });
    sortUnique(section.operations);
    sections.push_back(std::move(section));
  }
  std::size_t covered = 0;
  for (const Section& section : sections) covered += section.operations.size();
  return covered == operations.size() ? std::optional(std::move(sections)) : std::nullopt;
}

bool Sections::add(SyncObjectId lock) {
  const tpdg::Stall allowed = liveness_ ? tpdg::Stall::Never : tpdg::Stall::Diverges;
  if (std::ranges::any_of(cfg_->synchronisation[lock].operations,
                          [&](NodeId node) { return graph_->progress().at(node) > allowed; }))
    return false;
  std::optional<std::vector<Section>> sections = divide(lock);
  if (sections) std::ranges::move(*sections, std::back_inserter(undecided_));
  return sections.has_value();
}

/// A needed call stands for all that it does, unless the walk goes into it.
bool Sections::matters(NodeId node, SyncObjectId lock, const VertexSet& needed) const {
  return needed.contains(Graph::of(node)) &&
         (isVisible(node) || (cfg_->program.nodes[node].kind == NodeKind::Call && !enters(node, lock)));
}

bool Sections::isAbsorbed(const Section& section, Direction direction, const VertexSet& needed) const {
  return std::ranges::all_of(section.operations, [&](NodeId start) {
    if ((cfg_->program.nodes[start].kind == NodeKind::Unlock) != (direction == Direction::Forward))
      return true;
    return walk(start, direction, section.lock, Verdict::Fail, [&](NodeId node) {
      if (!matters(node, section.lock, needed)) return Verdict::GoOn;
      return cfg_->synchronisation.objectOf(node) == section.lock ? Verdict::Stop : Verdict::Fail;
    });
  });
}

/// Sections with something in them come first, since they may absorb the others.
std::vector<NodeId> Sections::take(const VertexSet& needed) {
  std::vector<NodeId> found;
  const auto takeIf = [&](const auto& isNeeded) {
    std::erase_if(undecided_, [&](const Section& section) {
      if (!isNeeded(section)) return false;
      std::ranges::copy(section.operations, std::back_inserter(found));
      return true;
    });
  };
  takeIf([&](const Section& section) {
    return std::ranges::any_of(section.operations,
                               [&](NodeId node) { return needed.contains(Graph::of(node)); }) ||
           std::ranges::any_of(section.inside,
                               [&](NodeId node) { return matters(node, section.lock, needed); });
  });
  if (!found.empty()) return found;
  takeIf([&](const Section& section) {
    return !isAbsorbed(section, Direction::Forward, needed) &&
           !isAbsorbed(section, Direction::Backward, needed);
  });
  return found;
}

bool Sections::separatesNeeded(NodeId fence, const VertexSet& needed) const {
  const auto meetsNeeded = [&](Direction direction) {
    return !walk(fence, direction, {}, Verdict::Stop,
                 [&](NodeId node) { return matters(node, {}, needed) ? Verdict::Fail : Verdict::GoOn; });
  };
  return meetsNeeded(Direction::Forward) && meetsNeeded(Direction::Backward);
}

}  // namespace weft::slicer
