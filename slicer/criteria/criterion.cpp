#include "slicer/criteria/criterion.h"

#include <fmt/format.h>

#include "properties/ltl.h"
#include "slicer/criteria/idle.h"
#include "slicer/criteria/places.h"
#include "support/suggestions.h"
#include "tpdg/concurrency/races.h"
#include "weft/error.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;
using source::StatementId;
using tpdg::Graph;

namespace {

std::string withoutIndices(const std::string& path) {
  std::string rest;
  int depth = 0;
  for (const char letter : path) {
    if (letter == ']') --depth;
    if (depth == 0) rest += letter;
    if (letter == '[') ++depth;
  }
  return rest;
}

/// Whether a path that starts with the name of a global leads out of it.
bool passesPointer(const ir::Variable& global, const std::string& path) {
  const std::string inside = withoutIndices(path.substr(global.name.size()));
  return inside.find("->") != std::string::npos ||
         (global.type.kind == ir::Type::Pointer && !inside.empty()) ||
         std::ranges::any_of(global.members, [&](const ir::Member& member) {
           return member.type.kind == ir::Type::Pointer &&
                  inside.starts_with(withoutIndices(member.path) + "[");
         });
}

class Resolver {
 public:
  Resolver(const Graph& graph, const StatementIndex& index, Follow follow = Follow::All)
      : graph_(&graph), cfg_(&graph.cfg()), program_(&graph.program()), index_(&index), follow_(follow) {}

  Seeds take() {
    std::ranges::move(notesOnIdle(*cfg_, seeds_.statements), std::back_inserter(seeds_.notes));
    return std::move(seeds_);
  }

  void addPlace(const Place& place, bool source) {
    slicer::addPlace(*graph_, *index_, place, source, follow_, seeds_);
  }

  bool addCalls(const std::string& name) {
    bool matched = false;
    for (const NodeId id : program_->nodes.ids()) {
      const ir::Node& node = program_->nodes[id];
      const auto isNamed = [&](ir::FunctionId callee) { return program_->functions[callee].name == name; };
      if (node.kind == NodeKind::Library
              ? isLibraryCall(node, name)
              : node.kind == NodeKind::Call && (program_->calls[node.call].name == name ||
                                                std::ranges::any_of(cfg_->calls.calleesOf(node), isNamed))) {
        matched = true;
        addCall(id);
      }
    }
    return matched;
  }

  /// Observes the calls of a property's error function. A model checker looks that function up by name, so
  /// its definition stays even if nothing calls it.
  void addViolation(const std::string& name) {
    addCalls(name);
    for (const ir::Function& function : program_->functions) {
      if (function.name == name && function.statement) seeds_.statements.push_back(function.statement);
    }
  }

  void requireCalls(const std::string& name) {
    if (addCalls(name)) return;
    std::vector<std::string> names;
    for (const ir::Function& function : program_->functions) {
      if (function.name != name && !function.name.starts_with('<')) names.push_back(function.name);
    }
    throw Error("nothing calls '" + name + "'" + nearestNames(name, names));
  }

  void addAssertions(StatementId only) {
    bool matched = false;
    for (const NodeId id : program_->nodes.ids()) {
      if (!program_->nodes[id].violation || (only && program_->nodes[id].statement != only)) continue;
      matched = true;
      addCall(id);
    }
    const std::vector<source::Origin>& disabled = program_->source.disabledAssertions;
    if (!disabled.empty() && !only) seeds_.notes.push_back(noteOnDisabled(program_->source, disabled));
    if (matched) return;
    throw Error("the program has no assert, and no call of reach_error or __VERIFIER_error; " +
                (disabled.empty()
                     ? "try --call NAME or --at LINE, or '-- -UNDEBUG' if the build turns assert off"
                     : seeds_.notes.back()));
  }

  void addWatch(const std::string& text) {
    const std::string name = baseName(text);
    std::vector<VariableId> watched;
    bool indirect = false;
    std::vector<std::string> names;
    for (const VariableId id : program_->variables.ids()) {
      const ir::Variable& variable = program_->variables[id];
      if (variable.storage != ir::Storage::Global && variable.storage != ir::Storage::ThreadLocal) continue;
      names.push_back(variable.name);
      if (variable.name != name) continue;
      indirect |= passesPointer(variable, text);
      watched.push_back(id);
    }
    if (watched.empty()) throw Error("there is no global '" + name + "'" + nearestNames(name, names));
    for (const memory::Access& access : cfg_->memory.accesses) {
      const auto isWatched = [&](const memory::Target& target) {
        // What a global leads to is among the objects that any thread can reach.
        return contains(watched, target.object) ||
               (indirect && cfg_->pointsTo.escaping.contains(target.object) &&
                program_->variables[target.object].storage != ir::Storage::Library);
      };
      if (!access.writes || std::ranges::none_of(cfg_->pointsTo.targetsOf(access.nodes[0]), isWatched))
        continue;
      for (const NodeId node : access.nodes) addWhole(node);
    }
    for (const VariableId id : watched) {
      if (program_->variables[id].statement) seeds_.statements.push_back(program_->variables[id].statement);
    }
  }

  void addFormula(const std::string& text) {
    std::vector<std::string> names = properties::parseLtl(text).places();
    std::erase_if(names, [&](const std::string& name) { return program_->source.constants.contains(name); });
    if (names.empty()) throw Error("the formula '" + text + "' names no global");
    for (const std::string& name : names) addWatch(name);
  }

  void addRaces() {
    seeds_.races = true;
    std::ranges::copy(tpdg::raceCandidates(*cfg_, graph_->concurrency()),
                      std::back_inserter(seeds_.addresses));
  }

  /// Observes every node that may stall or end the process. Loops and exits count for deadlock too, since a
  /// state is no deadlock if one thread still spins or the process has ended.
  void addProgress(bool onlyIfBlocking) {
    std::vector<NodeId> nodes;
    bool blocks = false;
    for (const ir::FunctionId function : cfg_->functions) {
      for (const NodeId id : cfg_->flows[function].nodes) {
        const ir::Node& node = program_->nodes[id];
        const bool stalls = graph_->progress().at(id) != tpdg::Stall::Never && node.kind != NodeKind::Call;
        blocks |= stalls && (node.isSynchronisation() || node.ofUnknownCode || node.kind == NodeKind::Join);
        if (stalls || node.kind == NodeKind::Halt) nodes.push_back(id);
      }
    }
    seeds_.progress = true;
    if (onlyIfBlocking && !blocks) return;
    for (const NodeId node : nodes) seeds_.values.push_back(Graph::of(node));
  }

 private:
  bool isLibraryCall(const ir::Node& node, const std::string& name) const {
    const std::string& called = program_->calls[node.call].name;
    return called == name || called == "__builtin_" + name || (name == "assert" && called == "__assert_fail");
  }

  void addWhole(NodeId node) { addNode(*graph_, node, seeds_); }

  /// Observes a call and its arguments. For a library function, also the memory that its model reads through
  /// them.
  void addCall(NodeId id) {
    const ir::Node& call = program_->nodes[id];
    if (call.statement) seeds_.statements.push_back(program_->source.whole(call.statement));
    addWhole(id);
    if (call.kind != NodeKind::Library || !cfg_->canRun(id)) return;
    BitSet seen;
    for (std::vector<NodeId> open{id}; !open.empty();) {
      for (const NodeId next : program_->nodes[pop(open)].successors) {
        const ir::Node& node = program_->nodes[next];
        if (node.call != call.call || !seen.insert(next.index())) continue;
        open.push_back(next);
        if (node.kind == NodeKind::Load && !program_->isLibraryState(node.address)) addWhole(next);
      }
    }
  }

  const Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const StatementIndex* index_;
  Follow follow_;
  Seeds seeds_;
};

}  // namespace

std::vector<VertexId> Seeds::all() const {
  std::vector<VertexId> vertices = values;
  vertices.insert(vertices.end(), readers.begin(), readers.end());
  std::ranges::transform(addresses, std::back_inserter(vertices), Graph::of);
  return vertices;
}

std::vector<NodeId> Seeds::nodesIn(const Graph& graph) const {
  std::vector<NodeId> nodes;
  std::vector<VertexId> vertices = all();
  vertices.insert(vertices.end(), definitions.begin(), definitions.end());
  for (const VertexId vertex : vertices) {
    if (graph[vertex].node && graph.cfg().canRun(graph[vertex].node)) nodes.push_back(graph[vertex].node);
  }
  return nodes;
}

Seeds resolve(const Graph& graph, const StatementIndex& index, const Criterion& criterion, bool forward,
              Follow follow) {
  Resolver resolver(graph, index, follow);
  for (const Place& place : criterion.at) resolver.addPlace(place, forward);
  for (const std::string& name : criterion.calls) resolver.requireCalls(name);
  for (const std::string& name : criterion.violations) resolver.addViolation(name);
  for (const std::string& name : criterion.watches) resolver.addWatch(name);
  for (const std::string& formula : criterion.ltl) resolver.addFormula(formula);
  if (criterion.asserts) resolver.addAssertions({});
  if (criterion.races) resolver.addRaces();
  if (criterion.deadlock || criterion.termination) resolver.addProgress(!criterion.termination);
  return resolver.take();
}

std::vector<VertexId> resolveNodes(const Graph& graph, const std::vector<NodeId>& nodes, bool diverts,
                                   Follow follow) {
  Seeds seeds;
  addNodes(graph, nodes, diverts && follow == Follow::All, seeds);
  return seeds.values;
}

std::vector<Seeds> resolveEachAssertion(const Graph& graph, const StatementIndex& index) {
  Resolver(graph, index).addAssertions({});
  std::vector<StatementId> statements;
  for (const ir::Node& node : graph.program().nodes) {
    if (node.violation && node.statement) statements.push_back(node.statement);
  }
  sortUnique(statements);
  std::vector<Seeds> each;
  for (const StatementId statement : statements) {
    Resolver resolver(graph, index);
    resolver.addAssertions(statement);
    each.push_back(resolver.take());
  }
  return each;
}

}  // namespace weft::slicer
