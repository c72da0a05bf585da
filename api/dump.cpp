#include "api/dump.h"

#include <fmt/format.h>

#include "api/names.h"
#include "ir/printer.h"

namespace weft::api {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;
using Facts = std::vector<std::string>;

namespace {

class Dumper {
 public:
  Dumper(const Analysis& analysis, const std::string& function)
      : analysis_(&analysis),
        program_(&analysis.program()),
        cfg_(&analysis.cfg()),
        functions_(analysis.functionsNamed(function)) {}

  std::vector<DumpEntry> run(DumpKind kind) {
    if (kind == DumpKind::Regions) addRegions();
    if (kind == DumpKind::Locks) addLocks();
    for (const FunctionId function : functions_) {
      for (const NodeId node : cfg_->flows[function].nodes) {
        if (kind == DumpKind::Ir) addNode(node);
        if (kind == DumpKind::PointsTo) addTargets(node);
        if (kind == DumpKind::Locks) addLockset(node);
        if (kind == DumpKind::Calls) addCall(node);
      }
    }
    if (kind != DumpKind::Ir && kind != DumpKind::Regions) mergeCopies();
    return std::move(entries_);
  }

 private:
  void add(NodeId node, std::string subject, Facts facts) {
    entries_.push_back(entryAt(*analysis_, node, std::move(subject), std::move(facts)));
  }

  bool isShown(NodeId node) const {
    return std::ranges::binary_search(functions_, program_->nodes[node].function);
  }

  /// One piece of text may have several nodes: in copies of its function, and for each order of evaluation.
  void mergeCopies() {
    std::map<std::pair<Location, std::string>, std::size_t> known;
    std::vector<DumpEntry> merged;
    for (DumpEntry& entry : entries_) {
      const auto [first, isNew] =
          known.try_emplace({entry.location, entry.function + " " + entry.subject}, merged.size());
      if (isNew) {
        merged.push_back(std::move(entry));
        continue;
      }
      Facts& facts = merged[first->second].facts;
      std::ranges::move(entry.facts, std::back_inserter(facts));
      sortUnique(facts);
    }
    entries_ = std::move(merged);
  }

  /// Nodes are numbered within their function. The successor is shown unless it is the next node.
  void addNode(NodeId id) {
    const tcfg::Flow& flow = cfg_->flowOf(id);
    const auto& successors = program_->nodes[id].successors;
    Facts next;
    for (const NodeId successor : successors) {
      if (successors.size() > 1 || flow.at(successor) != flow.at(id) + 1)
        next.push_back(fmt::format("n{}", flow.at(successor)));
    }
    add(id, fmt::format("n{}: {}", flow.at(id), ir::print(*program_, id)), std::move(next));
  }

  void addTargets(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (!node.address || !node.statement || program_->isLibraryState(node.address) ||
        !program_->goesThroughPointer(node.address))
      return;
    Facts targets;
    for (const memory::Target& target : cfg_->pointsTo.targetsOf(id))
      targets.push_back(targetName(*analysis_, target));
    sortUnique(targets);
    add(id, accessName(*analysis_, id), targets.empty() ? Facts{"<nothing>"} : std::move(targets));
  }

  void addCall(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (node.kind == NodeKind::Library && node.statement)
      add(id, "library call", {program_->calls[node.call].name});
    if (node.kind != NodeKind::Call && node.kind != NodeKind::Spawn) return;
    const ir::Call& call = program_->calls[node.call];
    Facts callees;
    for (const FunctionId callee : cfg_->calls.calleesOf(node))
      callees.push_back(program_->functions[callee].name);
    if (callees.empty() && call.outer) return;
    sortUnique(callees);
    const char* plain = program_->functionAt(call.callee) ? "call" : "call through a pointer";
    add(id,
        node.kind == NodeKind::Spawn
            ? "thread"
            : (call.outer ? "callback of " + program_->calls[call.outer].name + "()" : plain),
        callees.empty() ? Facts{"<nothing>"} : std::move(callees));
  }

  /// Such as "written at 12 13". A line of another file than `file` has its path.
  std::string linesOf(const char* verb, const std::vector<NodeId>& nodes, const std::string& file) const {
    std::vector<Location> places;
    for (const NodeId node : nodes) {
      if (program_->nodes[node].statement) places.push_back(entryAt(*analysis_, node, "").location);
    }
    sortUnique(places);
    std::string text = fmt::format("{} at", verb);
    for (const Location& place : places)
      text +=
          place.file == file ? fmt::format(" {}", place.line) : fmt::format(" {}:{}", place.file, place.line);
    return places.empty() ? text + " no line" : text;
  }

  std::vector<NodeId> nodesOf(const std::vector<memory::AccessId>& accesses) const {
    std::vector<NodeId> nodes;
    for (const memory::AccessId access : accesses)
      std::ranges::copy_if(cfg_->memory.accesses[access].nodes, std::back_inserter(nodes),
                           [&](NodeId node) { return isShown(node); });
    return nodes;
  }

  /// At the declaration or allocation of the object, if it has one.
  DumpEntry entryFor(VariableId object, NodeId use, std::string subject) const {
    const source::StatementId declaration = program_->variables[object].statement;
    return {declaration ? analysis_->locate(declaration) : entryAt(*analysis_, use, "").location, "",
            std::move(subject)};
  }

  void addRegions() {
    for (const memory::RegionId id : cfg_->memory.regions.ids()) {
      const memory::Region& region = cfg_->memory.regions[id];
      const std::vector<NodeId> writes = nodesOf(region.writers);
      const std::vector<NodeId> reads = nodesOf(region.readers);
      if (writes.empty() && reads.empty()) continue;
      DumpEntry& entry = entries_.emplace_back(entryFor(
          region.sample.object, writes.empty() ? reads.front() : writes.front(), regionName(*analysis_, id)));
      entry.facts = {
          region.constant ? "constant" : (analysis_->graph().isTracked(id) ? "tracked" : "untracked"),
          cfg_->threads.isShared(id) ? "shared" : "not shared",
          linesOf("written", writes, entry.location.file), linesOf("read", reads, entry.location.file)};
    }
  }

  std::string lockName(tcfg::SyncObjectId id) const {
    const std::vector<memory::Target> targets =
        cfg_->pointsTo.targetsOf(cfg_->synchronisation[id].operations.front());
    return targets.empty() ? "<nothing>" : targetName(*analysis_, targets.front());
  }

  void addLocks() {
    for (const tcfg::SyncObjectId id : cfg_->synchronisation.ids()) {
      const tcfg::SyncObject& object = cfg_->synchronisation[id];
      std::vector<NodeId> operations = object.operations;
      std::erase_if(operations, [&](NodeId node) { return !isShown(node); });
      if (operations.empty()) continue;
      const std::vector<memory::Target> targets = cfg_->pointsTo.targetsOf(object.operations.front());
      DumpEntry& entry = entries_.emplace_back(entryFor(
          targets.empty() ? program_->files : targets.front().object, operations.front(), lockName(id)));
      entry.facts = {
          object.unique ? "one object"
                        : (object.opaque ? "given to code that is not modelled" : "may be several objects"),
          object.shared ? "shared" : "not shared", linesOf("used", operations, entry.location.file)};
    }
  }

  void addLockset(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    if (!node.statement || node.isSynchronisation() || !cfg_->touchesShared(id) ||
        program_->isLibraryState(node.address) || node.initialises)
      return;
    const BitSet sure = cfg_->synchronisation.mustHold(id, false);
    Facts locks;
    cfg_->synchronisation.mayHold(id).forEach([&](std::uint32_t lock) {
      locks.push_back((sure.contains(lock) ? "holds " : "may hold ") + lockName(tcfg::SyncObjectId(lock)));
    });
    add(id, accessName(*analysis_, id), locks.empty() ? Facts{"no lock"} : std::move(locks));
  }

  const Analysis* analysis_;
  const ir::Program* program_;
  const tcfg::ThreadedCfg* cfg_;
  std::vector<FunctionId> functions_;
  std::vector<DumpEntry> entries_;
};

}  // namespace

DumpEntry entryAt(const Analysis& analysis, NodeId id, std::string subject, Facts facts) {
  const ir::Node& node = analysis.program().nodes[id];
  const ir::Function& function = analysis.program().functions[node.function];
  const source::StatementId statement =
      node.statement ? analysis.source().whole(node.statement) : function.statement;
  return {analysis.locate(statement), function.name, std::move(subject), std::move(facts)};
}

std::vector<DumpEntry> dump(const Analysis& analysis, DumpKind kind, const std::string& function) {
  return Dumper(analysis, function).run(kind);
}

}  // namespace weft::api
