#include "slicer/criteria/variables.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;
using memory::AccessId;
using memory::RegionId;
using source::StatementId;
using source::StatementKind;
using tpdg::EdgeKind;
using tpdg::Graph;
using tpdg::Slot;
using tpdg::VertexId;

namespace {

/// Whether a declaration inside a function comes before a statement, in a scope that encloses it.
bool isVisible(const source::Source& source, StatementId declaration, StatementId user) {
  if (source.statements[declaration].range.begin > source.statements[user].head.end) return false;
  const auto declares = [](StatementKind kind) {
    return kind == StatementKind::Initialiser || kind == StatementKind::Declarator ||
           kind == StatementKind::Declaration || kind == StatementKind::Clause;
  };
  StatementId scope = declaration;
  while (scope && declares(source.statements[scope].kind)) scope = source.statements[scope].parent;
  while (user && user != scope) user = source.statements[user].parent;
  return static_cast<bool>(user);
}

/// A member of a record or of its anonymous members, and its offset.
// The recursion below is bounded: records nest finitely.
std::optional<ir::Field> memberNamed(const ir::Types& types, ir::RecordId record, std::string_view name) {
  for (const ir::FieldId id : record ? types.records[record].fields : IdRange<ir::FieldId>()) {
    const ir::Field& field = types.fields[id];
    if (field.name == name) return field;
    std::optional<ir::Field> inner =
        field.name.empty() ? memberNamed(types, field.record, name) : std::nullopt;
    if (!inner) continue;
    inner->offset += field.offset;
    return inner;
  }
  return std::nullopt;
}

std::optional<memory::Span> spanOf(const ir::Program& program, VariableId id, std::string_view path) {
  const ir::Variable& variable = program.variables[id];
  if (path.find("->") != std::string_view::npos) return std::nullopt;
  ir::Field part{.record = variable.record, .type = variable.type};
  std::int64_t offset = 0;
  for (path.remove_prefix(variable.name.size()); path.starts_with('.');) {
    const std::size_t end = std::min(path.find_first_of(".[", 1), path.size());
    const std::optional<ir::Field> member = memberNamed(program.types, part.record, path.substr(1, end - 1));
    if (!member) return std::nullopt;
    part = *member;
    offset += part.offset;
    path.remove_prefix(end);
  }
  if (!path.empty() && (!path.starts_with('[') || (part.type != ir::kOpaque && !part.isArray)))
    return std::nullopt;
  return memory::Span{id, offset, offset, 0, part.size > 0 ? part.size : memory::kEndless};
}

}  // namespace

std::vector<VariableId> variablesInScope(const ir::Program& program, NodeId node) {
  const source::Source& source = program.source;
  const StatementId user = program.nodes[node].statement;
  // The statics of other files come first, so that any other of their name hides them.
  std::vector<std::tuple<int, std::uint32_t, VariableId>> ranked;
  for (const VariableId id : program.variables.ids()) {
    const ir::Variable& it = program.variables[id];
    if (!it.isDeclared() || it.name.empty()) continue;
    const bool isStatic = it.storage == ir::Storage::Global || it.storage == ir::Storage::ThreadLocal;
    if (!isStatic && it.function != program.nodes[node].function) continue;
    if (it.statement && source.functionOf(it.statement)) {
      if (isVisible(source, it.statement, user))
        ranked.emplace_back(3, source.statements[it.statement].range.begin, id);
    } else if (!isStatic) {
      ranked.emplace_back(3, 0, id);
    } else if (it.statement && source.statements[it.statement].file == source.statements[user].file) {
      ranked.emplace_back(2, 0, id);
    } else {
      ranked.emplace_back(it.symbol && source.symbols[it.symbol].external ? 1 : 0, 0, id);
    }
  }
  std::ranges::sort(ranked);
  std::vector<VariableId> variables;
  for (const auto& entry : ranked) variables.push_back(std::get<VariableId>(entry));
  return variables;
}

NamedMemory::NamedMemory(const Graph& graph, VariableId variable, std::string path)
    : graph_(&graph),
      cfg_(&graph.cfg()),
      program_(&graph.program()),
      variable_(variable),
      path_(std::move(path)),
      span_(spanOf(*program_, variable, path_)) {
  if (span_ && program_->variables[variable].storage != ir::Storage::Register) findRegions();
}

bool NamedMemory::isTouchedBy(NodeId access) const {
  return std::ranges::any_of(cfg_->pointsTo.targetsOf(access), [&](const memory::Target& target) {
    return span_ && target.object == variable_ &&
           target.accessed(program_->nodes[access].size).overlaps(*span_);
  });
}

/// A node that has the name itself may mean a variable that is declared inside its statement.
bool NamedMemory::isMissedBy(NodeId access) const {
  bool hasNamesake = false;
  program_->forEachSubexpression(program_->nodes[access].address, [&](const ir::Expr& part) {
    hasNamesake |= part.op == ir::Op::Address && part.variable() != variable_ &&
                   program_->variables[part.variable()].name == program_->variables[variable_].name;
  });
  return !hasNamesake && !isTouchedBy(access);
}

/// Each access to a region touches all of it. So if the region has a byte of the span, they all touch the
/// span.
void NamedMemory::findRegions() {
  Memo<bool> touching;
  const auto touches = [&](AccessId access) {
    return touching.get(access.index(),
                        [&] { return isTouchedBy(cfg_->memory.accesses[access].nodes.front()); });
  };
  for (const RegionId id : cfg_->memory.regions.ids()) {
    const memory::Region& region = cfg_->memory.regions[id];
    if (std::ranges::all_of(region.writers, touches) && std::ranges::all_of(region.readers, touches))
      regions_.push_back(id);
  }
}

VertexId NamedMemory::registerDefinedBy(NodeId id) const {
  const ir::Node& node = program_->nodes[id];
  if (node.kind != NodeKind::Entry && node.kind != NodeKind::Call) {
    if (node.result != variable_) return {};
    return node.kind == NodeKind::Join ? graph_->portsOf(id).outs[0] : Graph::of(id);
  }
  const bool enters = node.kind == NodeKind::Entry;
  const std::vector<VariableId>& defined =
      enters ? program_->functions[node.function].parameters : program_->calls[node.call].results;
  const auto position = static_cast<std::size_t>(std::ranges::find(defined, variable_) - defined.begin());
  if (position == defined.size()) return {};
  return (enters ? graph_->portsOf(node.function).ins : graph_->portsOf(id).outs)[position];
}

/// The formal-in of an entry, or the actual-out of a call or join. Each has all that the region holds there.
VertexId NamedMemory::portFor(NodeId id, RegionId region) const {
  const ir::Node& node = program_->nodes[id];
  if (node.kind == NodeKind::Entry) return graph_->find(graph_->portsOf(node.function).ins, Slot::of(region));
  const bool returns = node.kind == NodeKind::Call || node.kind == NodeKind::Join;
  return returns ? graph_->find(graph_->portsOf(id).outs, Slot::of(region)) : VertexId();
}

/// Walks back along the flow of control to the definitions of the register, or of a tracked region. A
/// function that does not use the region has no formal-in for it, so the walk goes on in its callers.
void NamedMemory::addReaching(NodeId node, RegionId region, std::vector<tpdg::Edge>& edges) const {
  IdSet<NodeId> seen(program_->nodes.size());
  for (std::vector<NodeId> open{node}; !open.empty();) {
    const NodeId after = pop(open);
    const ir::FunctionId function = program_->nodes[after].function;
    if (program_->nodes[after].kind == NodeKind::Entry && region &&
        cfg_->memory.regions[region].owner != function)
      std::ranges::copy(cfg_->calls.callers[function], std::back_inserter(open));
    const tcfg::Flow& flow = cfg_->flows[function];
    for (const std::uint32_t position : flow.predecessors[flow.at(after)]) {
      const NodeId id = flow.nodes[position];
      if (!seen.insert(id)) continue;
      const VertexId definition = region ? portFor(id, region) : registerDefinedBy(id);
      const bool writes = region && program_->nodes[id].kind != NodeKind::Load &&
                          contains(cfg_->memory.touchedBy(id), region);
      if (definition || writes) edges.push_back({writes ? Graph::of(id) : definition});
      if (!definition && !(writes && cfg_->overwrites(id))) open.push_back(id);
    }
  }
}

/// The writes of parallel threads; and where memory SSA does not bring them, all that may come earlier. It
/// brings none for an untracked region, and none from a thread that is the only one to access the region.
void NamedMemory::addUnordered(NodeId node, RegionId region, std::vector<tpdg::Edge>& edges) const {
  const tpdg::AccessContext here = graph_->concurrency().at(node);
  const bool shared = cfg_->threads.isShared(region);
  const bool isCommon =
      shared || program_->variables[variable_].storage == ir::Storage::Global ||
      (cfg_->memory.regions[region].escaping && program_->variables[variable_].storage == ir::Storage::Local);
  if (!phases_) phases_.emplace(*program_, cfg_->calls, cfg_->flows, cfg_->threads);
  for (const AccessId access : cfg_->memory.regions[region].writers) {
    for (const NodeId writer : cfg_->memory.accesses[access].nodes) {
      const tpdg::AccessContext there = graph_->concurrency().at(writer);
      const bool isForeign = isCommon && !shared && there.threads != here.threads &&
                             !there.threads.contains(tcfg::kMainThread.index());
      if (isCommon && there.isParallelTo(here)) {
        edges.push_back({Graph::of(writer), {}, EdgeKind::Interference});
      } else if ((isForeign || !graph_->isTracked(region)) &&
                 phases_->earliest(writer) <= phases_->latest(node)) {
        edges.push_back({Graph::of(writer), {}, EdgeKind::Memory});
      }
    }
  }
}

std::vector<Probe> NamedMemory::valueBefore(NodeId node) const {
  std::vector<tpdg::Edge> edges;
  if (program_->variables[variable_].storage == ir::Storage::Register) addReaching(node, {}, edges);
  for (const RegionId region : regions_) {
    if (graph_->isTracked(region)) addReaching(node, region, edges);
    addUnordered(node, region, edges);
  }
  std::vector<Probe> probes;
  probes.reserve(edges.size());
  for (const tpdg::Edge& edge : edges) probes.push_back({Graph::of(node), edge, path_});
  return probes;
}

bool NamedMemory::isPassedTo(NodeId call) const {
  const ir::Node& node = program_->nodes[call];
  if (node.kind != NodeKind::Call && node.kind != NodeKind::Spawn) return false;
  bool passed = false;
  // An argument may have been put into a temporary first.
  for (const NodeId id : cfg_->flowOf(call).nodes) {
    const ir::Node& it = program_->nodes[id];
    if (id != call && (it.kind != NodeKind::Assign ||
                       program_->source.whole(it.statement) != program_->source.whole(node.statement)))
      continue;
    program_->forEachOperand(it, [&](ir::ExprId operand) {
      program_->forEachSubexpression(operand, [&](const ir::Expr& part) {
        passed |= part.op == ir::Op::Address && part.variable() == variable_;
      });
    });
  }
  return passed;
}

std::vector<NodeId> NamedMemory::accessesIn(NodeId call, const std::vector<AccessId>& accesses) const {
  const auto callees = cfg_->calls.calleesOf(program_->nodes[call]);
  std::vector<ir::FunctionId> inside = cfg_->calls.closure(*program_, {callees.begin(), callees.end()});
  std::ranges::sort(inside);
  std::vector<NodeId> nodes;
  for (const AccessId access : accesses) {
    std::ranges::copy_if(cfg_->memory.accesses[access].nodes, std::back_inserter(nodes), [&](NodeId node) {
      return std::ranges::binary_search(inside, program_->nodes[node].function);
    });
  }
  return nodes;
}

bool NamedMemory::isReadIn(NodeId call) const {
  return std::ranges::any_of(regions_, [&](RegionId region) {
    return !accessesIn(call, cfg_->memory.regions[region].readers).empty();
  });
}

/// An actual-out is for this call alone. But other threads, and the reads of an untracked region, depend on
/// the writes themselves, which stand for all calls.
std::vector<Probe> NamedMemory::valueLeftBy(NodeId call) const {
  std::vector<Probe> probes;
  for (const RegionId region : regions_) {
    const VertexId out = portFor(call, region);
    if (out) probes.push_back({Graph::of(call), {out}, path_});
    if (out && !cfg_->threads.isShared(region)) continue;
    for (const NodeId writer : accessesIn(call, cfg_->memory.regions[region].writers))
      probes.push_back({Graph::of(call), {Graph::of(writer)}, path_});
  }
  return probes;
}

}  // namespace weft::slicer
