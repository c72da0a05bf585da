#include "slicer/abstraction/stand_ins.h"

namespace weft::slicer {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using source::StatementId;
using source::StatementKind;

namespace {

bool hasOnlyValues(const AbstractionBasis& basis, StatementId statement) {
  const source::Source& source = basis.graph->program().source;
  return std::ranges::all_of(basis.index->childrenOf(statement), [&](std::uint32_t child) {
    return source.statements[StatementId(child)].kind == StatementKind::Value;
  });
}

/// A zero for the scalar that an `Initialiser` sets. None for an aggregate, or if `__auto_type` would get
/// another type by it.
std::optional<std::string> zeroFor(const AbstractionBasis& basis, StatementId initialiser) {
  const ir::Program& program = basis.graph->program();
  const source::Source& source = program.source;
  const source::Statement& declarator = source.statements[source.statements[initialiser].parent];
  const source::Range declaration = source.statements[declarator.parent].range;
  const std::string_view text = source.files[declarator.file].text;
  if (text.substr(declaration.begin, source.statements[initialiser].range.begin - declaration.begin)
          .find("auto") != std::string_view::npos)
    return std::nullopt;
  const auto variable = std::ranges::find(program.variables, initialiser, &ir::Variable::statement);
  if (variable == program.variables.end() || variable->type == ir::kOpaque) return std::nullopt;
  return variable->type.kind == ir::Type::Pointer ? "(void *)0" : "0";
}

bool hasPlainText(const AbstractionBasis& basis, StatementId statement) {
  const source::Source& source = basis.graph->program().source;
  const source::Statement& it = source.statements[statement];
  const StatementId function = source.functionOf(statement);
  if (it.fixed || !it.labels.empty() || !function || !source.isEditable(function)) return false;
  switch (it.kind) {
    case StatementKind::If:
    case StatementKind::Loop: return true;
    case StatementKind::Initialiser: return zeroFor(basis, statement) && hasOnlyValues(basis, statement);
    case StatementKind::Simple:
    case StatementKind::Clause:
    case StatementKind::Return: return hasOnlyValues(basis, statement);
    default: return false;
  }
}

/// Whether control can come back to a node through `nodes` alone, as in a macro that retries a call.
bool repeatsAmong(const ir::Program& program, const std::vector<NodeId>& nodes, NodeId start) {
  BitSet seen;
  for (std::vector<NodeId> open{start}; !open.empty();) {
    for (const NodeId next : program.nodes[pop(open)].successors) {
      if (next == start) return true;
      const bool isOwn = contains(nodes, next) || !program.nodes[next].statement;
      if (isOwn && seen.insert(next.index())) open.push_back(next);
    }
  }
  return false;
}

/// Whether each run of a statement makes exactly one call, and that not from within a library.
bool callsOnce(const AbstractionBasis& basis, StatementId statement) {
  const ir::Program& program = basis.graph->program();
  const tcfg::ThreadedCfg& cfg = basis.graph->cfg();
  const std::vector<NodeId> nodes = basis.index->allNodesOf(statement);
  return std::ranges::all_of(nodes, [&](NodeId call) {
    if (!isCallOrStart(program, call) || !cfg.canRun(call)) return true;
    const tcfg::Flow& flow = cfg.flowOf(call);
    const auto mayPreventOrRepeat = [&](NodeId other) {
      const ir::Node& it = program.nodes[other];
      if (other == call || it.function != program.nodes[call].function || !cfg.canRun(other)) return false;
      return isCallOrStart(program, other) ||
             (it.isTest() && !flow.dominators.dominates(flow.at(call), flow.at(other)));
    };
    const bool callsBack =
        program.nodes[call].kind == NodeKind::Call && program.calls[program.nodes[call].call].outer;
    return !callsBack && std::ranges::none_of(nodes, mayPreventOrRepeat) &&
           !repeatsAmong(program, nodes, call);
  });
}

}  // namespace

bool isCallOrStart(const ir::Program& program, NodeId node) {
  const ir::Node& it = program.nodes[node];
  if (it.kind != NodeKind::Spawn) return it.kind == NodeKind::Call;
  const ir::CallId library = program.calls[it.call].outer;
  return library && program.calls[library].name == "pthread_create";
}

bool canStandIn(const AbstractionBasis& basis, StatementId statement) {
  if (!statement || !hasPlainText(basis, statement)) return false;
  const ir::Program& program = basis.graph->program();
  const StatementKind kind = program.source.statements[statement].kind;
  return std::ranges::none_of(basis.index->allNodesOf(statement), [&](NodeId id) {
    const ir::Node& node = program.nodes[id];
    // A macro or a statement expression may hide a jump.
    const bool jumps = node.kind == NodeKind::Jump && kind != StatementKind::Return && !node.call;
    return jumps || basis.unwinding.isLanding(id) || basis.unwinding.isThrow(id);
  });
}

std::optional<source::Calls> callsOfStandIn(const AbstractionBasis& basis, const Marking& marking,
                                            StatementId statement) {
  const tcfg::ThreadedCfg& cfg = basis.graph->cfg();
  const source::Source& source = cfg.program.source;
  source::Calls calls{.repeats = !callsOnce(basis, statement)};
  if (source.statements[statement].kind == StatementKind::Initialiser)
    calls.value = zeroFor(basis, statement).value_or("");
  std::vector<NodeId> open = basis.index->allNodesOf(statement);
  for (BitSet seen; !open.empty();) {
    const NodeId site = pop(open);
    if (!isCallOrStart(cfg.program, site) || !marking.present().contains(site)) continue;
    if (cfg.program.nodes[site].kind == NodeKind::Spawn) calls.spawns = true;
    for (const FunctionId callee : cfg.calls.calleesOf(cfg.program.nodes[site])) {
      const StatementId definition = cfg.program.functions[callee].statement;
      if (!marking.used().contains(callee)) {
        calls.maySkip = true;
      } else if (definition && source.isEditable(definition) && source.statements[definition].zeroArguments) {
        calls.functions.push_back(definition);
      } else if (cfg.program.functions[callee].wrapsThread) {
        // The library does the rest of what the wrapper stands for.
        const auto isStart = [&](NodeId call) {
          return !cfg.program.calls[cfg.program.nodes[call].call].outer;
        };
        std::ranges::copy_if(cfg.calls.sites[callee], std::back_inserter(open), isStart);
      } else if (!marking.isImplicit(callee) || marking.doesMoreThanCall(callee)) {
        return std::nullopt;
      } else if (seen.insert(callee.index())) {
        calls.repeats = true;
        std::ranges::copy(cfg.calls.sites[callee], std::back_inserter(open));
      }
    }
  }
  if (calls.spawns && calls.repeats) return std::nullopt;
  sortUnique(calls.functions);
  return calls;
}

void mergeStandIns(const source::Source& source, std::vector<source::Choice>& choices,
                   IdSet<StatementId>& statements) {
  const auto isRepeated = [&](const source::Choice& first, const source::Choice& second) {
    const source::Statement& one = source.statements[first.statement];
    const source::Statement& other = source.statements[second.statement];
    if (!first.calls || !first.calls->repeats || first.calls != second.calls ||
        one.kind != StatementKind::Simple || other.kind != StatementKind::Simple ||
        one.parent != other.parent || source.statements[one.parent].kind != StatementKind::Block)
      return false;
    for (const StatementId between :
         IdRange<StatementId>(first.statement.index() + 1, second.statement.index())) {
      if (statements.contains(between) || source.statements[between].kind == StatementKind::Label)
        return false;
    }
    return true;
  };
  std::vector<source::Choice> merged;
  for (source::Choice& choice : choices) {
    if (!merged.empty() && isRepeated(merged.back(), choice)) {
      statements.erase(choice.statement);
    } else {
      merged.push_back(std::move(choice));
    }
  }
  choices = std::move(merged);
}

}  // namespace weft::slicer
