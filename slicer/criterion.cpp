#include "slicer/criterion.h"

#include <fmt/format.h>

#include "ir/lexer.h"
#include "ir/ltl.h"
#include "ir/text.h"
#include "support/suggestions.h"
#include "weft/error.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;
using ir::StatementId;
using ir::VariableId;
using tpdg::Graph;

namespace {

ir::FileId findFile(const ir::Source& source, const std::string& suffix) {
  std::vector<ir::FileId> matches;
  std::vector<std::string> paths;
  for (const ir::FileId id : source.files.ids()) {
    const ir::File& file = source.files[id];
    if (suffix.empty() ? file.isInput : ir::hasPathSuffix(file.path, suffix)) matches.push_back(id);
    if (!file.isSystem) paths.push_back(file.path);
  }
  if (matches.empty())
    throw Error("no file of the program ends in '" + suffix + "'" + nearestNames(suffix, paths));
  if (matches.size() > 1) {
    throw Error(fmt::format("{} could be {} or {}: give FILE:LINE with enough of the path",
                            suffix.empty() ? "the file" : "'" + suffix + "'", source.files[matches[0]].path,
                            source.files[matches[1]].path));
  }
  return matches[0];
}

/// `a.b[1]` is taken as all of `a`.
std::string baseName(const std::string& name) { return name.substr(0, name.find_first_of(".[-")); }

class Resolver {
 public:
  Resolver(const Graph& graph, const StatementIndex& index)
      : graph_(&graph), cfg_(&graph.cfg()), program_(&graph.program()), index_(&index) {}

  Seeds take() { return std::move(seeds_); }

  void addPlace(const Place& place, bool writes) {
    if (place.line == 0) {
      addName(place.name, writes);
      return;
    }
    std::vector<NodeId> nodes;
    for (const StatementId statement : statementsAt(program_->source, place)) {
      seeds_.statements.push_back(statement);
      std::ranges::copy(index_->allNodesOf(statement), std::back_inserter(nodes));
    }
    if (place.name.empty()) {
      for (const NodeId node : nodes) addWhole(node);
    } else if (!addUses(nodes, baseName(place.name), writes) &&
               !addUses(nodes, baseName(place.name), !writes)) {
      std::vector<std::string> names;
      for (const NodeId node : nodes)
        forEachVariable(node,
                        [&](VariableId variable) { names.push_back(program_->variables[variable].name); });
      throw Error(fmt::format("{}: the statement does not use '{}'{}",
                              program_->source.placeOf(seeds_.statements.back()), place.name,
                              nearestNames(place.name, names)));
    }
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

  /// The checker looks for the function by name, so its definition stays even if nothing calls it.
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
    if (!matched)
      throw Error(
          "the program has no assert, and no call of reach_error or __VERIFIER_error; try --call NAME or "
          "--at LINE, or '-- -UNDEBUG' if the build turns assert off");
  }

  void addWatch(const std::string& text) {
    const std::string name = baseName(text);
    std::vector<VariableId> watched;
    std::vector<std::string> names;
    for (const VariableId id : program_->variables.ids()) {
      const ir::Variable& variable = program_->variables[id];
      if (variable.storage != ir::Storage::Global && variable.storage != ir::Storage::ThreadLocal) continue;
      if (variable.name == name) watched.push_back(id);
      names.push_back(variable.name);
    }
    if (watched.empty()) throw Error("there is no global '" + name + "'" + nearestNames(name, names));
    for (const memory::Access& access : cfg_->memory.accesses) {
      const auto isWatched = [&](const memory::Target& target) { return contains(watched, target.object); };
      if (!access.writes || std::ranges::none_of(cfg_->pointsTo.targetsOf(access.nodes[0]), isWatched))
        continue;
      for (const NodeId node : access.nodes) addWhole(node);
    }
    for (const VariableId id : watched) {
      if (program_->variables[id].statement) seeds_.statements.push_back(program_->variables[id].statement);
    }
  }

  void addFormula(const std::string& text) {
    std::vector<std::string> names = ir::parseLtl(text).variables();
    std::erase_if(names, [&](const std::string& name) { return program_->source.constants.contains(name); });
    if (names.empty()) throw Error("the formula '" + text + "' names no global");
    for (const std::string& name : names) addWatch(name);
  }

  void addRaces() {
    seeds_.races = true;
    std::ranges::copy(graph_->concurrency().raceCandidates(), std::back_inserter(seeds_.addresses));
  }

  /// A thread that spins, or an exit, keeps the rest from being a deadlock, so they count too.
  void addProgress(bool onlyIfBlocking) {
    std::vector<NodeId> nodes;
    bool blocks = false;
    for (const ir::FunctionId function : cfg_->functions) {
      for (const NodeId id : cfg_->flows[function].nodes) {
        const ir::Node& node = program_->nodes[id];
        const bool hangs = graph_->progress().at(id) != tpdg::Hang::Never && node.kind != NodeKind::Call;
        blocks |= hangs && (node.isSynchronisation() || node.kind == NodeKind::Join);
        if (hangs || node.kind == NodeKind::Halt) nodes.push_back(id);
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

  /// A library function also sees what its arguments point to.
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

  /// Adds the writes or the reads of a variable among `nodes`, and returns whether there is any.
  bool addUses(const std::vector<NodeId>& nodes, const std::string& name, bool writes) {
    bool matched = false;
    for (const NodeId id : nodes) {
      const ir::Node& node = program_->nodes[id];
      const bool inMemory = node.address && (node.kind == NodeKind::Load) != writes && accesses(id, name);
      if (inMemory || (writes && node.result && program_->variables[node.result].name == name)) {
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
    seeds_.executions.push_back(id);
    std::vector<VertexId> users{Graph::of(id)};
    if (program_->nodes[id].kind == NodeKind::Call || program_->nodes[id].kind == NodeKind::Spawn) {
      for (const VertexId in : graph_->portsOf(id).ins) users.push_back(in);
    }
    for (const VertexId user : users) {
      for (const tpdg::Edge& edge : graph_->incoming(user)) {
        if (edge.slot.kind == tpdg::Slot::Register &&
            program_->variables[VariableId(edge.slot.index)].name == name)
          seeds_.values.push_back(edge.vertex);
      }
    }
  }

  void addName(const std::string& name, bool writes) {
    std::vector<NodeId> nodes;
    std::vector<std::string> names;
    bool isFunction = false;
    for (const NodeId id : program_->nodes.ids()) {
      if (!program_->nodes[id].statement) continue;
      nodes.push_back(id);
      if (program_->functions[program_->nodes[id].function].name != name) continue;
      isFunction = true;
      addWhole(id);
    }
    if (isFunction || addUses(nodes, baseName(name), writes) || addUses(nodes, baseName(name), !writes))
      return;
    for (const ir::Variable& variable : program_->variables) {
      if (variable.storage <= ir::Storage::ThreadLocal || variable.storage == ir::Storage::Code)
        names.push_back(variable.name);
    }
    throw Error("no statement uses a variable, or is in a function, named '" + name + "'" +
                nearestNames(name, names));
  }

  const Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const StatementIndex* index_;
  Seeds seeds_;
};

}  // namespace

std::vector<VertexId> Seeds::all() const {
  std::vector<VertexId> vertices = values;
  std::ranges::transform(executions, std::back_inserter(vertices), Graph::of);
  std::ranges::transform(addresses, std::back_inserter(vertices), Graph::of);
  return vertices;
}

StatementIndex::StatementIndex(const ir::Program& program) : source_(&program.source) {
  std::vector<Digraph::Edge> edges;
  for (const NodeId node : program.nodes.ids()) {
    if (const StatementId statement = program.nodes[node].statement)
      edges.emplace_back(statement.index(), node.index());
  }
  nodes_ = Digraph(source_->statements.size(), edges);
  edges.clear();
  for (const StatementId id : source_->statements.ids()) {
    if (const StatementId parent = source_->statements[id].parent)
      edges.emplace_back(parent.index(), id.index());
  }
  children_ = Digraph(source_->statements.size(), edges);
}

std::vector<NodeId> StatementIndex::allNodesOf(StatementId statement) const {
  std::vector<NodeId> nodes;
  for (std::vector<StatementId> open{statement}; !open.empty();) {
    const StatementId part = pop(open);
    for (const std::uint32_t node : nodesOf(part)) nodes.emplace_back(node);
    for (const std::uint32_t child : childrenOf(part)) {
      if (source_->statements[StatementId(child)].kind == ir::StatementKind::Value) open.emplace_back(child);
    }
  }
  return nodes;
}

std::vector<StatementId> statementsAt(const ir::Source& source, const Place& place) {
  const ir::FileId file = findFile(source, place.file);
  std::vector<StatementId> found;
  std::uint32_t before = 0;
  std::uint32_t after = UINT32_MAX;
  for (const StatementId id : source.statements.ids()) {
    if (source.statements[id].file != file || !source.statements[id].executable) continue;
    const std::uint32_t line = source.lineOf(id);
    if (line <= place.line && place.line <= source.lastLineOf(id)) found.push_back(id);
    if (line < place.line) before = std::max(before, line);
    if (line > place.line) after = std::min(after, line);
  }
  if (!found.empty()) return found;
  std::string message =
      fmt::format("{}:{}: no statement is on this line", source.files[file].path, place.line);
  if (before != 0 || after != UINT32_MAX) message += "; the nearest:";
  for (const std::uint32_t line : {before, after}) {
    if (line != 0 && line != UINT32_MAX)
      message += fmt::format("\n  {}:{}: {}", source.files[file].path, line,
                             ir::trim(source.files[file].line(line)));
  }
  throw Error(message);
}

Seeds resolve(const Graph& graph, const StatementIndex& index, const Criterion& criterion, bool forward) {
  Resolver resolver(graph, index);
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
                                 bool source) {
  Resolver resolver(graph, index);
  resolver.addPlace(place, source);
  std::vector<VertexId> vertices = resolver.take().all();
  sortUnique(vertices);
  return vertices;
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
