#include "slicer/criteria/places.h"

#include <fmt/format.h>

#include "slicer/criteria/diversion.h"
#include "slicer/criteria/near_misses.h"
#include "slicer/criteria/variables.h"
#include "source/lexer.h"
#include "support/suggestions.h"
#include "weft/error.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;
using source::StatementId;
using tpdg::Graph;

namespace {

/// So that `job->in->len` matches `(job->in)->len`.
std::string withoutBrackets(std::string text) {
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '(' || letter == ')'; });
  return text;
}

class PlaceResolver {
 public:
  PlaceResolver(const Graph& graph, const StatementIndex& index, bool source, Follow follow, Seeds& seeds)
      : graph_(&graph),
        cfg_(&graph.cfg()),
        program_(&graph.program()),
        index_(&index),
        source_(source),
        follow_(follow),
        seeds_(&seeds) {}

  void add(const Place& place) {
    if (place.line == 0) {
      addName(place.name);
      return;
    }
    const StatementId head =
        place.name.empty() && place.column == 0 ? StatementId() : functionHeadedAt(program_->source, place);
    const std::vector<StatementId> statements =
        head ? statementsOn(program_->source, place) : statementsAt(program_->source, place);
    std::vector<NodeId> nodes;
    for (const StatementId statement : statements)
      std::ranges::copy(index_->allNodesOf(statement), std::back_inserter(nodes));
    if (!statements.empty() && addMentioned(place, statements, nodes)) {
      std::ranges::copy(statements, std::back_inserter(seeds_->statements));
    } else if (head && addParameter(head, place)) {
      return;
    } else if (!statements.empty() && addUnmentioned(place, nodes)) {
      std::ranges::copy(statements, std::back_inserter(seeds_->statements));
    } else {
      refuse(place, head, statements, nodes);
    }
  }

 private:
  void addWhole(NodeId node) { addNode(*graph_, node, *seeds_); }

  void addStatements(const std::vector<NodeId>& nodes) {
    addNodes(*graph_, nodes, source_ && follow_ == Follow::All, *seeds_);
  }

  bool addMentioned(const Place& place, const std::vector<StatementId>& statements,
                    const std::vector<NodeId>& nodes) {
    if (place.column != 0 && addColumn(offsetOf(program_->source, place), statements.front(), nodes))
      return true;
    if (place.name.empty()) {
      std::vector<NodeId> all;
      for (const StatementId statement : statements)
        std::ranges::copy(index_->nodesWithStubsOf(statement), std::back_inserter(all));
      addStatements(all);
      return true;
    }
    const bool isAddress = place.name.starts_with('&');
    const std::string path = place.name.substr(isAddress ? 1 : 0);
    if (isAddress) return addPassed(nodes, path) || addUses(nodes, path, true) || addUses(nodes, path, false);
    if (place.alone || !source::isIdentifierCharacter(path[0])) {
      std::vector<Occurrence> pieces;
      for (const StatementId statement : statements) {
        std::ranges::copy_if(occurrencesIn(*graph_, *index_, statement), std::back_inserter(pieces),
                             [&](const Occurrence& it) {
                               return withoutBrackets(textOf(program_->source, statement, it.range)) ==
                                      withoutBrackets(path);
                             });
      }
      addOperand(pieces, path);
      // An array or a struct is no operand, but its parts are.
      if (!pieces.empty() || path != baseName(path)) return !pieces.empty() || addPassed(nodes, path);
    }
    return addUses(nodes, path, source_) || addUses(nodes, path, !source_) || addPassed(nodes, path);
  }

  /// False if no operand is at the offset. An argument such as `&size` or `buffer` stands for its variable.
  bool addColumn(std::uint32_t offset, StatementId statement, const std::vector<NodeId>& nodes) {
    const std::vector<Occurrence> pieces = innermostAt(occurrencesIn(*graph_, *index_, statement), offset);
    if (pieces.empty()) return false;
    const std::string text = textOf(program_->source, statement, pieces.front().range);
    const std::string path = withoutBrackets(text).substr(text.starts_with('&') ? 1 : 0);
    const bool isBare =
        pieces.front().read == nullptr && !program_->nodes[(*graph_)[pieces.front().vertex].node].address;
    if (!isBare || !(addPassed(nodes, path) || (text.starts_with('&') && addUses(nodes, path, true))))
      addOperand(pieces, text);
    return true;
  }

  /// Of an operand that is read and written, as in `x++`, a source is the write and a target the read.
  void addOperand(const std::vector<Occurrence>& pieces, const std::string& text) {
    const auto isWanted = [&](const Occurrence& it) {
      const bool loads = (*graph_)[it.vertex].kind == tpdg::VertexKind::Node &&
                         program_->nodes[(*graph_)[it.vertex].node].kind == NodeKind::Load;
      return (it.read != nullptr || loads) != source_ || program_->nodes[(*graph_)[it.vertex].node].call;
    };
    const bool anyWanted = std::ranges::any_of(pieces, isWanted);
    for (const Occurrence& it : pieces) {
      if (anyWanted && !isWanted(it)) continue;
      if (it.read == nullptr || source_) {
        seeds_->values.push_back(it.vertex);
      } else {
        addProbes((*graph_)[it.vertex].node, {{it.vertex, {it.read->vertex}, text}});
      }
    }
  }

  /// As a target, they come with what decides whether their node runs.
  void addProbes(NodeId node, std::vector<Probe> probes) {
    if (!source_) {
      seeds_->executions.push_back(node);
      for (const Probe& probe : probes) seeds_->definitions.push_back(probe.edge.vertex);
      for (const tpdg::Edge& edge : graph_->incoming(Graph::of(node))) {
        if (tpdg::decidesRunning(edge.kind)) probes.push_back({Graph::of(node), edge});
      }
    }
    std::ranges::move(probes, std::back_inserter(seeds_->probes));
  }

  std::optional<NamedMemory> lookUp(NodeId node, const std::string& path) const {
    std::optional<NamedMemory> found;
    const std::vector<VariableId> variables = variablesInScope(*program_, node);
    const auto innermost = std::find_if(variables.rbegin(), variables.rend(), [&](VariableId id) {
      return program_->variables[id].name == baseName(path);
    });
    if (innermost != variables.rend()) found.emplace(*graph_, *innermost, path);
    return found && found->isValid() ? std::move(found) : std::nullopt;
  }

  /// A variable whose address a call gets stands for what the callees write to it. A target also has what
  /// they read.
  bool addPassed(const std::vector<NodeId>& nodes, const std::string& path) {
    bool matched = false;
    for (const NodeId call : nodes) {
      const bool calls =
          program_->nodes[call].kind == NodeKind::Call || program_->nodes[call].kind == NodeKind::Spawn;
      const std::optional<NamedMemory> memory =
          calls && cfg_->canRun(call) ? lookUp(call, path) : std::nullopt;
      if (!memory || !memory->isPassedTo(call)) continue;
      matched = true;
      std::vector<Probe> probes = memory->valueLeftBy(call);
      if (probes.empty() || (!source_ && memory->isReadIn(call)))
        std::ranges::move(memory->valueBefore(call), std::back_inserter(probes));
      addProbes(call, std::move(probes));
    }
    return matched;
  }

  /// The value that a variable has where the line starts, in each copy of its function.
  bool addUnmentioned(const Place& place, std::vector<NodeId> nodes) {
    std::ranges::sort(nodes);
    const std::string path = place.name.substr(place.name.starts_with('&') ? 1 : 0);
    bool matched = false;
    ir::FunctionId function;
    for (const NodeId node : nodes) {
      if (std::exchange(function, program_->nodes[node].function) == program_->nodes[node].function) continue;
      const std::optional<NamedMemory> memory = lookUp(node, path);
      matched |= memory.has_value();
      if (memory && cfg_->canRun(node)) addProbes(node, memory->valueBefore(node));
    }
    return matched;
  }

  /// The arguments that the calls of a function give it. A parameter that lives in memory gets them by
  /// stores.
  bool addParameter(StatementId head, const Place& place) {
    const std::string name = place.column != 0 ? identifierAt(program_->source, place) : baseName(place.name);
    bool matched = false;
    for (const VariableId id : parametersOf(head)) {
      const ir::Variable& parameter = program_->variables[id];
      if (parameter.name != name) continue;
      matched = true;
      if (!cfg_->calls.reachable.contains(parameter.function)) continue;
      const std::vector<VariableId>& registers = program_->functions[parameter.function].parameters;
      if (const auto at = std::ranges::find(registers, id); at != registers.end()) {
        seeds_->values.push_back(
            graph_->portsOf(parameter.function).ins[static_cast<std::size_t>(at - registers.begin())]);
        continue;
      }
      for (const NodeId node : cfg_->flows[parameter.function].nodes) {
        if (!program_->nodes[node].statement && program_->nodes[node].kind == NodeKind::Store &&
            accesses(node, name))
          addWhole(node);
      }
    }
    return matched;
  }

  /// In all copies of a function.
  std::vector<VariableId> parametersOf(StatementId function) const {
    std::vector<VariableId> parameters;
    for (const VariableId id : program_->variables.ids()) {
      const ir::Variable& it = program_->variables[id];
      if (it.isDeclared() && !it.name.empty() && it.function &&
          program_->functions[it.function].statement == function &&
          (!it.statement || it.statement == function))
        parameters.push_back(id);
    }
    return parameters;
  }

  [[noreturn]] void refuse(const Place& place, StatementId head, const std::vector<StatementId>& statements,
                           const std::vector<NodeId>& nodes) const {
    const source::Source& source = program_->source;
    const StatementId at = statements.empty() ? head : statements.back();
    std::vector<std::string> names;
    for (const VariableId id :
         statements.empty()
             ? parametersOf(head)
             : (nodes.empty() ? std::vector<VariableId>() : variablesInScope(*program_, nodes.front())))
      names.push_back(program_->variables[id].name);
    const std::string name =
        baseName(place.name.substr(std::min(place.name.find_first_not_of("&*("), place.name.size())));
    std::string problem;
    if (statements.empty()) {
      problem = place.name.empty() ? "no parameter is at this column"
                                   : "the function has no parameter '" + name + "'";
    } else if (contains(names, name)) {
      problem =
          fmt::format("the statement does not use '{}', which is no member of '{}' itself", place.name, name);
      names.clear();
    } else {
      problem = fmt::format("the statement does not use the value of '{}', and no such variable is in scope",
                            place.name);
    }
    throw Error(fmt::format("{}:{}: {}{}{}{}", source.files[source.fileOf(at)].path, place.line, problem,
                            nearestNames(name, names), listOperands(*graph_, *index_, statements, place.line),
                            listMentions(source, source.fileOf(at), place.line, name)));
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

  /// Whether a write may leave a variable as it was, though the line does not show that: the write is through
  /// a pointer, or by a library function.
  bool mayLeaveOldValue(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    return cfg_->canRun(id) && !cfg_->overwrites(id) &&
           (program_->libraryCallOf(node) || program_->goesThroughPointer(node.address));
  }

  /// Adds the writes or the reads of a variable among `nodes`, and returns whether there is any. With a path
  /// such as `p->next`, all that they access through `p` counts too. With `inScope`, a path that the nodes'
  /// source could write means just that memory, and no other member or variable of its name.
  bool addUses(std::vector<NodeId> nodes, const std::string& path, bool writes, bool inScope = true) {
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
    const bool anyRuns = std::ranges::any_of(nodes, [&](NodeId id) { return cfg_->canRun(id); });
    for (const NodeId id : nodes) {
      const ir::Node& node = program_->nodes[id];
      const bool isAccess = node.address && node.kind != NodeKind::Claim;
      const bool isNamed = isAccess && accesses(id, name);
      const std::optional<NamedMemory> memory = isNamed && inScope ? lookUp(id, path) : std::nullopt;
      // A node that cannot run, as in the original of a copied function, has no targets to tell by.
      const bool misses = memory && (cfg_->canRun(id) ? memory->isMissedBy(id) : anyRuns);
      const bool touches = (isNamed && !misses) || (isAccess && isDerived(node.address));
      if (touches && memory && writes && !source_ && node.kind == NodeKind::Store && mayLeaveOldValue(id))
        addProbes(id, memory->valueBefore(id));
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
    seeds_->executions.push_back(id);
    // An argument does not influence its call.
    if (!source_ || !calls) seeds_->readers.push_back(Graph::of(id));
    std::vector<VertexId> users{Graph::of(id)};
    for (const VertexId in : calls ? graph_->portsOf(id).ins : IdRange<VertexId>()) users.push_back(in);
    for (const VertexId user : users) {
      for (const tpdg::Edge& edge : graph_->incoming(user)) {
        if (edge.slot.kind != tpdg::Slot::Register ||
            program_->variables[VariableId(edge.slot.index)].name != name)
          continue;
        seeds_->definitions.push_back(edge.vertex);
        seeds_->readers.push_back(user);
      }
    }
  }

  /// A call writes the parameters of its function.
  bool addParameters(const std::string& name) {
    const std::size_t before = seeds_->values.size();
    for (const ir::FunctionId id : cfg_->functions) {
      const std::vector<VariableId>& parameters = program_->functions[id].parameters;
      for (std::size_t position = 0; position < parameters.size(); ++position) {
        if (program_->variables[parameters[position]].name == name)
          seeds_->values.push_back(graph_->portsOf(id).ins[position]);
      }
    }
    return seeds_->values.size() > before;
  }

  void addName(const std::string& name) {
    std::vector<NodeId> nodes;
    std::vector<NodeId> body;
    for (const NodeId id : program_->nodes.ids()) {
      const ir::Node& node = program_->nodes[id];
      const ir::Function& function = program_->functions[node.function];
      // No statement stands for the store of a parameter that lives in memory.
      if (program_->statementOf(node) || (function.statement && node.kind == NodeKind::Store))
        nodes.push_back(id);
      if (node.statement && function.name == name) body.push_back(id);
    }
    if (!body.empty()) {
      addStatements(body);
      return;
    }
    const bool passed = source_ && addParameters(baseName(name));
    if (addUses(nodes, name, source_, false) || passed || addUses(nodes, name, !source_, false)) return;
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
  bool source_;
  Follow follow_;
  Seeds* seeds_;
};

}  // namespace

std::string baseName(const std::string& name) { return name.substr(0, name.find_first_of(".[-")); }

void addNode(const Graph& graph, NodeId node, Seeds& seeds) {
  if (!graph.cfg().canRun(node)) return;
  seeds.values.push_back(Graph::of(node));
  const NodeKind kind = graph.program().nodes[node].kind;
  if (kind != NodeKind::Call && kind != NodeKind::Spawn) return;
  for (const VertexId in : graph.portsOf(node).ins) {
    if (graph[in].slot.kind == tpdg::Slot::Position) seeds.values.push_back(in);
  }
}

void addNodes(const Graph& graph, const std::vector<NodeId>& nodes, bool diverts, Seeds& seeds) {
  for (const NodeId node : nodes) addNode(graph, node, seeds);
  if (diverts) std::ranges::copy(diversionsBy(graph, nodes), std::back_inserter(seeds.values));
}

void addPlace(const Graph& graph, const StatementIndex& index, const Place& place, bool source, Follow follow,
              Seeds& seeds) {
  PlaceResolver(graph, index, source, follow, seeds).add(place);
}

}  // namespace weft::slicer
