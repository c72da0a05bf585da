// `Program::clones`: runs the steps of `clones/`, and puts their groups into the source's terms.
#include <fmt/format.h>

#include "api/lock_names.h"
#include "api/results.h"
#include "api/session.h"
#include "clones/locking.h"
#include "clones/search.h"

namespace weft {
namespace {

using clones::UnitId;

CloneCopy describeCopy(const api::Analysis& analysis, const clones::StatementGraph& graph,
                       const std::vector<UnitId>& units, const std::vector<UnitId>& model) {
  const source::Source& source = analysis.source();
  CloneCopy copy{.lines = {UINT32_MAX, 0}};
  std::vector<UnitId> own;
  std::vector<UnitId> inModelsOrder;
  for (std::size_t row = 0; row < units.size(); ++row) {
    CloneCopy::Lines& lines = copy.statements.emplace_back();
    if (!units[row]) continue;
    const clones::Unit& unit = graph[units[row]];
    lines = {source.lineOf(unit.statement), source.lastLineOf(unit.statement)};
    copy.lines = {std::min(copy.lines.first, lines.first), std::max(copy.lines.last, lines.last)};
    own.push_back(units[row]);
    if (!model[row]) continue;
    inModelsOrder.push_back(units[row]);
    const clones::Label& original = graph[model[row]].label;
    copy.renamed |= unit.label.wording != original.wording || unit.label.locals != original.locals;
  }
  const auto [first, last] = std::ranges::minmax(own);
  copy.file = analysis.locate(graph[first].statement).file;
  copy.function = analysis.program().functions[graph[first].function].name;
  copy.reordered = !std::ranges::is_sorted(inModelsOrder);
  copy.interleaved = clones::distance(first, last) >= std::ssize(own);
  return copy;
}

/// Such a function is in a table that nothing uses, or only calls itself.
void noteUncompared(const api::Analysis& analysis, Result& result) {
  std::set<Location> missing;
  for (const ir::Function& function : analysis.program().functions) {
    if (function.entry && function.statement &&
        !analysis.source().files[analysis.source().fileOf(function.statement)].isSystem)
      missing.insert(analysis.locate(function.statement));
  }
  for (const ir::FunctionId function : analysis.cfg().functions)
    missing.erase(analysis.locate(analysis.program().functions[function].statement));
  if (missing.empty()) return;
  result.notes.push_back(
      fmt::format("{} named, but never called, and so not compared; the first is at {}:{}",
                  missing.size() == 1 ? "1 function is" : fmt::format("{} functions are", missing.size()),
                  missing.begin()->file, missing.begin()->line));
}

}  // namespace

Result Program::clones(const CloneOptions& options) const {
  const api::Analysis it(session_->input(), api::Variant::WithAllCode);
  const clones::StatementGraph graph = clones::condense(it.graph());
  it.announce("comparing");
  api::LockNames names(it, true);
  const clones::Locks locks{
      [&](ir::NodeId node, bool exclusively) { return names.heldAt(node, exclusively); },
      api::haveNameInCommon};
  std::vector<CloneGroup> found;
  IdSet<source::StatementId> statements(it.source().statements.size());
  for (const clones::Group& group : mergeIntoGroups(graph, findMatches(graph, options))) {
    CloneGroup& described = found.emplace_back(
        CloneGroup{.weight = group.weight, .locking = compareLocking(it.cfg(), graph, group, locks)});
    for (const std::vector<UnitId>& copy : group.copies) {
      described.copies.push_back(describeCopy(it, graph, copy, group.copies.front()));
      for (const UnitId unit : copy) {
        if (unit) statements.insert(graph[unit].statement);
      }
    }
  }
  Result result = resultOf(it, Result::Kind::Clones, statements, {});
  noteUncompared(it, result);
  result.clones = std::move(found);
  return result;
}

}  // namespace weft
