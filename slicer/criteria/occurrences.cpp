#include "slicer/criteria/occurrences.h"

#include "source/lexer.h"

namespace weft::slicer {

using ir::NodeId;
using ir::NodeKind;
using source::Range;
using source::StatementId;
using source::StatementKind;
using tpdg::VertexId;

namespace {

bool encloses(Range outer, Range inner) { return outer.begin <= inner.begin && inner.end <= outer.end; }

/// An identifier, and what its neighbours say about it.
struct Mention {
  std::string_view name;
  Range range;
  bool isMember = false;
  bool isCalled = false;
  /// By `=`, and by `+=`, `++` and their like.
  bool isAssigned = false;
  bool isUpdated = false;
};

std::vector<Mention> mentionsIn(std::string_view text, Range range) {
  constexpr std::array<std::string_view, 12> kUpdates{
      "++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="};
  std::vector<Mention> mentions;
  std::string_view before;
  for (std::uint32_t at = source::skipTrivia(text, range.begin); at < range.end;) {
    const std::uint32_t end = source::nextPiece(text, at).end;
    const std::uint32_t next = source::skipTrivia(text, end);
    if (source::isIdentifierCharacter(text[at])) {
      const std::string_view after = text.substr(next);
      mentions.push_back(
          {.name = text.substr(at, end - at),
           .range = {at, end},
           .isMember = before.ends_with('.') || (before.ends_with("->") && !before.ends_with("-->")),
           .isCalled = after.starts_with('('),
           .isAssigned = after.starts_with('=') && !after.starts_with("=="),
           .isUpdated = before.ends_with("++") || before.ends_with("--") ||
                        std::ranges::any_of(kUpdates, [&](auto it) { return after.starts_with(it); })});
    }
    before = text.substr(range.begin, end - range.begin);
    at = next;
  }
  return mentions;
}

class OccurrenceFinder {
 public:
  OccurrenceFinder(const tpdg::Graph& graph, const StatementIndex& index, StatementId statement)
      : graph_(&graph),
        program_(&graph.program()),
        statement_(statement),
        text_(program_->source.files[program_->source.statements[statement].file].text),
        own_(ownTextOf(program_->source, statement)),
        mentions_(mentionsIn(text_, own_)),
        vertices_(verticesIn(graph, index, statement)) {
    // A stub has no text.
    std::erase_if(vertices_, [&](VertexId id) { return program_->functions[nodeOf(id).function].caller; });
    for (const VertexId id : vertices_) {
      const ir::Node& node = nodeOf(id);
      if (node.spelling.end != 0) {
        const Range range{node.spelling.begin, source::endOfToken(text_, node.spelling.end)};
        if (encloses(own_, range)) lvalues_.emplace((*graph_)[id].node, range);
      } else if (node.statement && node.statement != statement) {
        parts_.push_back(node.statement);
      }
    }
    sortUnique(parts_);
  }

  std::vector<Occurrence> run() {
    for (const VertexId id : vertices_) {
      addOwn(id);
      for (const tpdg::Edge& edge : graph_->incoming(id)) {
        if (edge.slot.kind == tpdg::Slot::Register) addRead(id, edge);
      }
    }
    addBareArguments();
    return std::move(found_);
  }

 private:
  const ir::Node& nodeOf(VertexId id) const { return program_->nodes[(*graph_)[id].node]; }

  /// In `x++` and `x += y` only the store has the spelling, and the load comes before it.
  std::optional<Range> lvalueOf(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    auto entry = lvalues_.lower_bound(id);
    while (entry != lvalues_.end() && entry->first != id && node.kind == NodeKind::Load &&
           program_->nodes[entry->first].address != node.address)
      ++entry;
    if (entry == lvalues_.end() || (entry->first != id && node.kind != NodeKind::Load)) return std::nullopt;
    return entry->second;
  }

  /// The mentions of a name in a node's own part of the statement. Each of `preferences` narrows them, if it
  /// leaves any.
  std::vector<Range> named(const ir::Node& node, std::string_view name,
                           std::initializer_list<std::function<bool(const Mention&)>> preferences) const {
    std::vector<Mention> kept;
    std::ranges::copy_if(mentions_, std::back_inserter(kept),
                         [&](const Mention& it) { return it.name == name && !it.isMember; });
    const auto prefer = [&](const std::function<bool(const Mention&)>& isBetter) {
      if (kept.size() > 1 && std::ranges::any_of(kept, isBetter)) std::erase_if(kept, std::not_fn(isBetter));
    };
    prefer([&](const Mention& it) { return partAt(it.range) == node.statement; });
    std::ranges::for_each(preferences, prefer);
    std::vector<Range> ranges;
    std::ranges::transform(kept, std::back_inserter(ranges), &Mention::range);
    return ranges;
  }

  /// The innermost argument or returned value around a range, or else the statement.
  StatementId partAt(Range range) const {
    const auto isAround = [&](StatementId id) {
      return encloses(program_->source.statements[id].range, range);
    };
    const auto part = std::find_if(parts_.rbegin(), parts_.rend(), isAround);
    return part == parts_.rend() ? statement_ : *part;
  }

  void add(const std::vector<Range>& ranges, VertexId id, const tpdg::Edge* read = nullptr) {
    for (const Range range : ranges) found_.push_back({range, id, read});
  }

  void addOwn(VertexId id) {
    const tpdg::Vertex& vertex = (*graph_)[id];
    const ir::Node& node = nodeOf(id);
    const auto isWritten = [](const Mention& it) { return it.isAssigned || it.isUpdated; };
    if (vertex.kind == tpdg::VertexKind::ActualIn) return;
    if (vertex.kind == tpdg::VertexKind::FormalIn) {
      const ir::VariableId parameter = program_->functions[node.function].parameters[vertex.slot.index];
      add(named(node, program_->variables[parameter].name, {}), id);
    } else if (node.call) {
      add(named(node, program_->calls[node.call].name, {&Mention::isCalled}), id);
    } else if (const std::optional<Range> lvalue = node.address ? lvalueOf(vertex.node) : std::nullopt) {
      add({*lvalue}, id);
    } else if (node.address && program_->expressions[node.address].op == ir::Op::Address) {
      const ir::Variable& variable = program_->variables[program_->expressions[node.address].variable()];
      const auto fits = [&](const Mention& it) { return isWritten(it) == (node.kind == NodeKind::Store); };
      add(named(node, variable.name, {fits}), id);
    }
    if (vertex.kind == tpdg::VertexKind::Node && node.result)
      add(named(node, program_->variables[node.result].name, {isWritten}), id);
  }

  /// The `i` of `a[i] = i` that gives the address is inside the lvalue, and the one that gives the value is
  /// not.
  void addRead(VertexId id, const tpdg::Edge& edge) {
    const std::string& name = program_->variables[ir::VariableId(edge.slot.index)].name;
    if (name.empty()) return;
    const ir::Node& node = nodeOf(id);
    const std::optional<Range> lvalue =
        node.address && edge.role == tpdg::Role::Address ? lvalueOf((*graph_)[id].node) : std::nullopt;
    const auto fits = [&](const Mention& it) {
      if (lvalue) return encloses(*lvalue, it.range);
      return std::ranges::none_of(lvalues_,
                                  [&](const auto& each) { return encloses(each.second, it.range); });
    };
    add(named(node, name, {[](const Mention& it) { return !it.isAssigned; }, fits}), id, &edge);
  }

  /// An argument such as `3` or `&x`, in which nothing is read, stands for itself.
  void addBareArguments() {
    for (const StatementId part : parts_) {
      const Range range = program_->source.statements[part].range;
      if (range.empty() || !encloses(own_, range) ||
          std::ranges::any_of(found_, [&](const Occurrence& it) { return encloses(range, it.range); }))
        continue;
      for (const VertexId id : vertices_) {
        if (nodeOf(id).statement == part) add({range}, id);
      }
    }
  }

  const tpdg::Graph* graph_;
  const ir::Program* program_;
  StatementId statement_;
  std::string_view text_;
  Range own_;
  std::vector<Mention> mentions_;
  std::vector<VertexId> vertices_;
  std::map<NodeId, Range> lvalues_;
  /// The `Value` statements, each after those around it.
  std::vector<StatementId> parts_;
  std::vector<Occurrence> found_;
};

}  // namespace

std::vector<VertexId> verticesIn(const tpdg::Graph& graph, const StatementIndex& index,
                                 StatementId statement) {
  const ir::Program& program = graph.program();
  std::vector<VertexId> vertices;
  const auto addPositions = [&](const IdRange<VertexId>& ports) {
    for (const VertexId port : ports) {
      if (graph[port].slot.kind == tpdg::Slot::Position) vertices.push_back(port);
    }
  };
  if (program.source.statements[statement].kind == StatementKind::Function) {
    for (const ir::FunctionId function : graph.cfg().functions) {
      if (program.functions[function].statement == statement) addPositions(graph.portsOf(function).ins);
    }
    return vertices;
  }
  for (const NodeId node : index.nodesWithStubsOf(statement)) {
    if (!graph.cfg().canRun(node)) continue;
    vertices.push_back(tpdg::Graph::of(node));
    const NodeKind kind = program.nodes[node].kind;
    if (kind == NodeKind::Call || kind == NodeKind::Spawn) addPositions(graph.portsOf(node).ins);
    if (kind == NodeKind::Call) addPositions(graph.portsOf(node).outs);
  }
  return vertices;
}

std::vector<Occurrence> occurrencesIn(const tpdg::Graph& graph, const StatementIndex& index,
                                      StatementId statement) {
  return OccurrenceFinder(graph, index, statement).run();
}

std::vector<Occurrence> innermostAt(std::vector<Occurrence> pieces, std::uint32_t offset) {
  std::erase_if(pieces, [&](const Occurrence& it) { return !it.range.contains(offset); });
  const auto lengthOf = [](const Occurrence& it) { return it.range.end - it.range.begin; };
  const std::uint32_t shortest = pieces.empty() ? 0 : lengthOf(std::ranges::min(pieces, {}, lengthOf));
  std::erase_if(pieces, [&](const Occurrence& it) { return lengthOf(it) != shortest; });
  return pieces;
}

StatementId statementAround(const source::Source& source, source::FileId file, std::uint32_t offset) {
  StatementId found;
  for (const StatementId id : source.statements.ids()) {
    const source::Statement& it = source.statements[id];
    const bool mayRun = it.executable || it.kind == source::StatementKind::Function;
    const source::Range around =
        it.kind == source::StatementKind::Initialiser ? source.statements[it.parent].range : it.range;
    if (it.file == file && mayRun && source.whole(id) == id &&
        (around.contains(offset) || it.head.contains(offset)) && ownTextOf(source, id).contains(offset))
      found = id;
  }
  return found;
}

std::string textOf(const source::Source& source, StatementId statement, Range range) {
  return range.empty() ? ""
                       : std::string(source::trim(source.spell(statement, {range.begin, range.end - 1})));
}

Range ownTextOf(const source::Source& source, StatementId statement) {
  const source::Statement& it = source.statements[statement];
  if (it.kind == StatementKind::Initialiser) return {source.statements[it.parent].range.begin, it.head.end};
  if (it.kind != StatementKind::Function) return it.head;
  const std::string_view text = std::string_view(source.files[it.file].text).substr(0, it.range.end);
  return {it.range.begin, source::findOutsideBrackets(text, it.range.begin, "{")};
}

}  // namespace weft::slicer
