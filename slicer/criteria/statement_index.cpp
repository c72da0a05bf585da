#include "slicer/criteria/statement_index.h"

#include <fmt/format.h>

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
      if (source_->statements[StatementId(child)].kind == source::StatementKind::Value)
        open.emplace_back(child);
    }
  }
  return nodes;
}

std::vector<StatementId> statementsAt(const source::Source& source, const Place& place) {
  const source::FileId file = findFile(source, place.file);
  std::vector<StatementId> found;
  std::uint32_t before = 0;
  std::uint32_t after = UINT32_MAX;
  for (const StatementId id : source.statements.ids()) {
    if (!source.statements[id].executable || source.fileOf(id) != file) continue;
    const std::uint32_t line = source.lineOf(id);
    if (line <= place.line && place.line <= source.lastLineOf(id)) found.push_back(id);
    if (line < place.line) before = std::max(before, line);
    if (line > place.line) after = std::min(after, line);
  }
  if (!found.empty()) return found;
  std::string message =
      fmt::format("{}:{}: no statement is on this line", source.files[file].path, place.line);
  if (contains(source.disabledAssertions, source::Origin{file, place.line}))
    message += ", since NDEBUG compiles its assert out";
  if (before != 0 || after != UINT32_MAX) message += "; the nearest:";
  for (const std::uint32_t line : {before, after}) {
    if (line != 0 && line != UINT32_MAX)
      message += fmt::format("\n  {}:{}: {}", source.files[file].path, line,
                             source::trim(source.files[file].line(line)));
  }
  throw Error(message);
}

}  // namespace weft::slicer
