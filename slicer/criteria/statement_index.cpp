#include "slicer/criteria/statement_index.h"

#include <fmt/format.h>

#include "slicer/criteria/occurrences.h"
#include "source/lexer.h"
#include "source/text.h"
#include "support/suggestions.h"
#include "weft/error.h"

namespace weft::slicer {

using ir::NodeId;
using source::StatementId;

namespace {

source::FileId findFile(const source::Source& source, const std::string& suffix) {
  std::vector<source::FileId> matches;
  std::vector<std::string> paths;
  for (const source::FileId id : source.files.ids()) {
    const source::File& file = source.files[id];
    if (!file.origins.empty()) continue;
    if (suffix.empty() ? file.isInput || file.isMerged : source::hasPathSuffix(file.path, suffix))
      matches.push_back(id);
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

}  // namespace

StatementIndex::StatementIndex(const ir::Program& program) : source_(&program.source) {
  std::vector<Digraph::Edge> edges;
  std::vector<Digraph::Edge> inStubs;
  for (const NodeId id : program.nodes.ids()) {
    const ir::Node& node = program.nodes[id];
    if (node.statement) {
      edges.emplace_back(node.statement.index(), id.index());
    } else if (const StatementId caller = source_->whole(program.statementOf(node))) {
      inStubs.emplace_back(caller.index(), id.index());
    }
  }
  stubNodes_ = Digraph(source_->statements.size(), inStubs);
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
      if (source_->statements[StatementId(child)].kind == source::StatementKind::Value)
        open.emplace_back(child);
    }
  }
  return nodes;
}

std::vector<NodeId> StatementIndex::nodesWithStubsOf(StatementId statement) const {
  std::vector<NodeId> nodes = allNodesOf(statement);
  for (const std::uint32_t node : stubNodes_[statement.index()]) nodes.emplace_back(node);
  return nodes;
}

std::uint32_t offsetOf(const source::Source& source, const Place& place) {
  const source::File& file = source.files[findFile(source, place.file)];
  if (std::ranges::any_of(source.files, [](const source::File& it) { return !it.origins.empty(); }))
    throw Error(fmt::format("{}:{}: --single-file keeps no columns; write LINE:VARIABLE:alone", file.path,
                            place.line));
  const std::string_view line = place.line <= file.lineCount() ? file.line(place.line) : "";
  if (place.column > line.size())
    throw Error(fmt::format("{}:{}: the line has no column {}, but only {}:\n  {}", file.path, place.line,
                            place.column, line.size(), line));
  return file.lineStarts[place.line - 1] + place.column - 1;
}

std::string identifierAt(const source::Source& source, const Place& place) {
  const std::string& text = source.files[findFile(source, place.file)].text;
  std::uint32_t first = offsetOf(source, place);
  if (!source::isIdentifierCharacter(text[first])) return "";
  while (first > 0 && source::isIdentifierCharacter(text[first - 1])) --first;
  return text.substr(first, source::nextPiece(text, first).end - first);
}

std::vector<StatementId> statementsOn(const source::Source& source, const Place& place) {
  const source::FileId file = findFile(source, place.file);
  if (const StatementId around =
          place.column != 0 ? statementAround(source, file, offsetOf(source, place)) : StatementId())
    return source.statements[around].executable ? std::vector{around} : std::vector<StatementId>();
  std::vector<StatementId> found;
  for (const StatementId id : source.statements.ids()) {
    if (source.statements[id].executable && source.fileOf(id) == file && source.lineOf(id) <= place.line &&
        place.line <= source.lastLineOf(id))
      found.push_back(id);
  }
  if (place.column == 0 || found.size() < 2) return found;
  // The column is between statements, as on a keyword, so the next one is meant.
  const std::uint32_t offset = offsetOf(source, place);
  return {
      std::ranges::min(found, {}, [&](StatementId id) { return source.statements[id].head.begin - offset; })};
}

StatementId functionHeadedAt(const source::Source& source, const Place& place) {
  const source::FileId file = findFile(source, place.file);
  for (const StatementId id : source.statements.ids()) {
    const source::Statement& it = source.statements[id];
    if (it.kind != source::StatementKind::Function || source.fileOf(id) != file ||
        source.lineOf(id) > place.line)
      continue;
    const source::File& text = source.files[it.file];
    const source::Range head = ownTextOf(source, id);
    if (place.line - source.lineOf(id) <= text.lineOf(head.end) - text.lineOf(head.begin)) return id;
  }
  return {};
}

std::string listNearest(const source::File& file, std::vector<std::uint32_t> lines, std::uint32_t line) {
  sortUnique(lines);
  const auto after = std::ranges::upper_bound(lines, line);
  std::string text;
  for (auto it = after == lines.begin() ? after : after - 1; it != lines.end() && it <= after; ++it)
    text += fmt::format("\n  {}:{}: {}", file.path, *it, source::trim(file.line(*it)));
  return text;
}

std::vector<StatementId> statementsAt(const source::Source& source, const Place& place) {
  if (std::vector<StatementId> found = statementsOn(source, place); !found.empty()) return found;
  const source::FileId file = findFile(source, place.file);
  std::vector<std::uint32_t> lines;
  for (const StatementId id : source.statements.ids()) {
    if (source.statements[id].executable && source.fileOf(id) == file) lines.push_back(source.lineOf(id));
  }
  std::string message =
      fmt::format("{}:{}: no statement is on this line", source.files[file].path, place.line);
  if (contains(source.disabledAssertions, source::Origin{file, place.line}))
    message += ", since NDEBUG compiles its assert out";
  throw Error(message +
              (lines.empty() ? "" : "; the nearest:" + listNearest(source.files[file], lines, place.line)));
}

}  // namespace weft::slicer
