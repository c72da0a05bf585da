#include "slicer/criteria/criterion.h"

#include <fmt/format.h>

#include "properties/ltl.h"
#include "slicer/criteria/diversion.h"
#include "slicer/criteria/idle.h"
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

/// `a.b[1]` is taken as all of `a`.
std::string baseName(const std::string& name) { return name.substr(0, name.find_first_of(".[-")); }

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
    source_ = source;
    if (place.line == 0) {
      addName(place.name);
      return;
    }
    std::vector<NodeId> nodes;
    for (const StatementId statement : statementsAt(program_->source, place)) {
      seeds_.statements.push_back(statement);
      std::ranges::copy(index_->allNodesOf(statement), std::back_inserter(nodes));
    }
    if (place.name.empty()) {
      addStatements(nodes);
    } else if (!addUses(nodes, place.name, source) && !addUses(nodes, place.name, !source)) {
      std::vector<std::string> names;
      for (const NodeId node : nodes)
        forEachVariable(node,
                        [&](VariableId variable) { names.push_back(program_->variables[variable].name); });
      std::erase(names, place.name);
      throw Error(fmt::format("{}: the statement does not use the value of '{}'{}",
                              program_->source.placeOf(seeds_.statements.back()), place.name,
                              nearestNames(place.name, names)));
    }
  }

  void addNodes(const std::vector<NodeId>& nodes, bool source) {
    source_ = source;
    addStatements(nodes);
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

  void addWhole(NodeId node) {
    if (!cfg_->canRun(node)) return;
    seeds_.values.push_back(Graph::of(node));
    const NodeKind kind = program_->nodes[node].kind;
    if (kind != NodeKind::Call && kind != NodeKind::Spawn) return;
    for (const VertexId in : graph_->portsOf(node).ins) {
      if ((*graph_)[in].slot.kind == tpdg::Slot::Position) seeds_.values.push_back(in);
    }
  }

  void addStatements(const std::vector<NodeId>& nodes) {
    for (const NodeId node : nodes) addWhole(node);
    if (source_ && follow_ == Follow::All)
      std::ranges::copy(diversionsBy(*graph_, nodes), std::back_inserter(seeds_.values));
  }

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

  template <class Visit>
  void forEachVariable(NodeId id, const Visit& visit) const {
    const ir::Node& node = program_->nodes[id];
    if (node.result) visit(node.result);
    program_->forEachOperand(node, [&](ir::ExprId operand) {
      program_->forEachSubexpression(operand, [&](const ir::Expr& part) {
        if (part.namesVariable() && program_->variables[part.variable()].storage != ir::Storage::Literal)
          visit(part.variable());
      });
    });
  }

  bool accesses(NodeId id, const std::string& name) const {
    bool named = false;
    program_->forEachSubexpression(program_->nodes[id].address, [&](const ir::Expr& part) {
      named |= part.op == ir::Op::Address && program_->variables[part.variable()].name == name;
    });
    return named || std::ranges::any_of(cfg_->pointsTo.targetsOf(id), [&](const memory::Target& target) {
             return program_->variables[target.object].name == name;
           });
  }

  /// Adds the writes or the reads of a variable among `nodes`, and returns whether there is any. With a path
  /// such as `p->next`, all that they access through `p` counts too.
  bool addUses(std::vector<NodeId> nodes, const std::string& path, bool writes) {
    const std::string name = baseName(path);
    BitSet derived;
    const auto isDerived = [&](ir::ExprId expression) {
      bool found = false;
      program_->forEachRegister(expression, [&](VariableId used) {
        found |= program_->variables[used].name == name || derived.contains(used.index());
      });
      return found && name != path;
    };
    bool matched = false;
    sortUnique(nodes);
    for (const NodeId id : nodes) {
      const ir::Node& node = program_->nodes[id];
      const bool touches =
          node.address && node.kind != NodeKind::Claim && (accesses(id, name) || isDerived(node.address));
      const std::string* result = node.result ? &program_->variables[node.result].name : nullptr;
      if (result != nullptr && result->empty() && (touches || isDerived(node.value)))
        derived.insert(node.result.index());
      if ((touches && (node.kind == NodeKind::Load) != writes) ||
          (writes && result != nullptr && *result == name)) {
        matched = true;
        addWhole(id);
      }
      bool reads = false;
      program_->forEachOperand(node, [&](ir::ExprId operand) {
        program_->forEachRegister(operand,
                                  [&](VariableId used) { reads |= program_->variables[used].name == name; });
      });
      matched |= reads && !writes;
      if (reads && !writes && cfg_->canRun(id)) addRegisterRead(id, name);
    }
    return matched;
  }

  void addRegisterRead(NodeId id, const std::string& name) {
    const bool calls =
        program_->nodes[id].kind == NodeKind::Call || program_->nodes[id].kind == NodeKind::Spawn;
    seeds_.executions.push_back(id);
    // An argument does not influence its call.
    if (!source_ || !calls) seeds_.readers.push_back(Graph::of(id));
    std::vector<VertexId> users{Graph::of(id)};
    for (const VertexId in : calls ? graph_->portsOf(id).ins : IdRange<VertexId>()) users.push_back(in);
    for (const VertexId user : users) {
      for (const tpdg::Edge& edge : graph_->incoming(user)) {
        if (edge.slot.kind != tpdg::Slot::Register ||
            program_->variables[VariableId(edge.slot.index)].name != name)
          continue;
        seeds_.definitions.push_back(edge.vertex);
        seeds_.readers.push_back(user);
      }
    }
  }

  /// A call writes the parameters of its function.
  bool addParameters(const std::string& name) {
    const std::size_t before = seeds_.values.size();
    for (const ir::FunctionId id : cfg_->functions) {
      const std::vector<VariableId>& parameters = program_->functions[id].parameters;
      for (std::size_t position = 0; position < parameters.size(); ++position) {
        if (program_->variables[parameters[position]].name == name)
          seeds_.values.push_back(graph_->portsOf(id).ins[position]);
      }
    }
    return seeds_.values.size() > before;
  }

  void addName(const std::string& name) {
    std::vector<NodeId> nodes;
    std::vector<NodeId> body;
    for (const NodeId id : program_->nodes.ids()) {
      const ir::Node& node = program_->nodes[id];
      const ir::Function& function = program_->functions[node.function];
      // No statement stands for the store of a parameter that lives in memory.
      if (node.statement || (function.statement && node.kind == NodeKind::Store)) nodes.push_back(id);
      if (node.statement && function.name == name) body.push_back(id);
    }
    if (!body.empty()) {
      addStatements(body);
      return;
    }
    const bool passed = source_ && addParameters(baseName(name));
    if (addUses(nodes, name, source_) || passed || addUses(nodes, name, !source_)) return;
    std::vector<std::string> names;
    for (const ir::Variable& variable : program_->variables) {
      if (variable.isDeclared() || variable.storage == ir::Storage::Code) names.push_back(variable.name);
    }
    throw Error("no statement uses a variable, or is in a function, named '" + name + "'" +
                nearestNames(name, names));
  }

  const Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const StatementIndex* index_;
  Follow follow_;
  Seeds seeds_;
  /// Whether paths start at the current place.
  bool source_ = false;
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

std::vector<VertexId> resolveEnd(const Graph& graph, const StatementIndex& index, const Place& place,
                                 bool source, Follow follow) {
  Resolver resolver(graph, index, follow);
  resolver.addPlace(place, source);
  std::vector<VertexId> vertices = resolver.take().all();
  sortUnique(vertices);
  return vertices;
}

std::vector<VertexId> resolveNodes(const Graph& graph, const StatementIndex& index,
                                   const std::vector<NodeId>& nodes, bool diverts, Follow follow) {
  Resolver resolver(graph, index, follow);
  resolver.addNodes(nodes, diverts);
  return resolver.take().values;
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
