#include "slicer/criteria/near_misses.h"

#include <fmt/format.h>

#include <set>

#include "source/lexer.h"

namespace weft::slicer {

using source::StatementId;

std::string listOperands(const tpdg::Graph& graph, const StatementIndex& index,
                         const std::vector<StatementId>& statements, std::uint32_t line) {
  // A judgement, so that a generated line does not fill the screen.
  constexpr std::size_t kMostOperands = 12;
  const source::Source& source = graph.program().source;
  std::set<std::pair<std::uint32_t, std::string>> operands;
  for (const StatementId statement : statements) {
    const source::File& file = source.files[source.statements[statement].file];
    const std::vector<Occurrence> pieces = occurrencesIn(graph, index, statement);
    for (const Occurrence& it : file.origins.empty() ? pieces : std::vector<Occurrence>()) {
      // The first byte of `p->next` picks `p`.
      std::uint32_t at = it.range.begin;
      while (at < it.range.end &&
             innermostAt(pieces, at).front().range.end - innermostAt(pieces, at).front().range.begin <
                 it.range.end - it.range.begin)
        ++at;
      if (at < it.range.end && file.lineOf(at) == line && operands.size() < kMostOperands)
        operands.emplace(at - file.lineStarts[line - 1] + 1, textOf(source, statement, it.range));
    }
  }
  std::vector<std::string> texts;
  for (const auto& [column, text] : operands) texts.push_back(fmt::format("{} at {}:{}", text, line, column));
  return texts.empty() ? "" : fmt::format("\n  the line has {}", fmt::join(texts, ", "));
}

std::string listMentions(const source::Source& source, source::FileId file, std::uint32_t line,
                         const std::string& name) {
  std::vector<std::uint32_t> lines;
  for (const StatementId id : source.statements.ids()) {
    if (!source.statements[id].executable || source.fileOf(id) != file || source.lineOf(id) == line) continue;
    if (contains(source::tokensOf(source.files[file].line(source.lineOf(id))), name))
      lines.push_back(source.lineOf(id));
  }
  const std::string nearest = listNearest(source.files[file], lines, line);
  return nearest.empty() ? "" : fmt::format("\n  '{}' is mentioned nearby:{}", name, nearest);
}

}  // namespace weft::slicer
