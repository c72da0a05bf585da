// `Program::matrix`: asks `matrix/` for all chops, and puts them into the source's terms.
#include <fmt/format.h>

#include "api/results.h"
#include "api/session.h"
#include "matrix/chops.h"
#include "matrix/subjects.h"

namespace weft {
namespace {

/// Sets the parts and the sets of a matrix, and returns the statements of all its chops.
IdSet<source::StatementId> addParts(const api::Analysis& analysis, const matrix::Chops& chops, Matrix& made) {
  IdSet<source::StatementId> statements(analysis.source().statements.size());
  std::map<std::vector<matrix::Block>, std::size_t> parts;
  std::map<matrix::MaskId, std::uint32_t> sets;
  const auto indexOfSet = [&](matrix::MaskId mask) {
    const auto [entry, isNew] = sets.emplace(mask, sets.size());
    if (isNew) made.sets.push_back(chops[mask].members());
    return entry->second;
  };
  for (const source::StatementId statement : analysis.source().statements.ids()) {
    const std::vector<matrix::Block>& blocks = chops.blocksOf(statement);
    if (blocks.empty()) continue;
    statements.insert(statement);
    const auto [entry, isNew] = parts.emplace(blocks, parts.size());
    if (isNew) {
      Matrix::Part& part = made.parts.emplace_back();
      for (const matrix::Block& block : blocks)
        part.blocks.push_back({indexOfSet(block.rows), indexOfSet(block.columns)});
    }
    std::ranges::move(api::linesOf(analysis, statement), std::back_inserter(made.parts[entry->second].lines));
  }
  return statements;
}

}  // namespace

Result Program::matrix(MatrixOf of, const Options& options) const {
  slicer::Request asked = session_->request(options, Preserve::Safety);
  if (!asked.barrier.empty() || !asked.cut.empty()) throw Error("a matrix takes no barriers and no coverage");
  asked.order = true;
  const auto subjectsIn = [&](const Session& it) {
    return matrix::findSubjects(it.graph(), of, options.follow);
  };
  const auto subjects = subjectsIn(*session_);
  // Each row comes from the program in which `chop` would look for it.
  std::vector<const Session*> homes;
  for (const auto& [subject, ends] : subjects) homes.push_back(&session_->forSources(ends.sources));
  matrix::Chops chops(subjects.size(), session_->source());
  const auto addRowsOf = [&](const Session& it, std::map<matrix::Subject, matrix::SubjectEnds> found) {
    matrix::Ends sources;
    matrix::Ends targets;
    for (const auto& [subject, unused] : subjects) {
      if (homes[sources.size()] != &it) found[subject].sources.clear();
      sources.push_back(std::move(found[subject].sources));
      targets.push_back(std::move(found[subject].targets));
    }
    it.announce("chopping");
    chops.add(it.slicer().pathsFor(asked), sources, targets);
  };
  addRowsOf(*session_, subjects);
  const auto other = std::ranges::find_if(homes, [&](const Session* it) { return it != session_.get(); });
  const Session& widest = other == homes.end() ? *session_ : **other;
  if (other != homes.end()) addRowsOf(widest, subjectsIn(widest));

  Matrix made{.of = of, .follow = options.follow};
  std::vector<std::vector<std::uint32_t>> sizes = chops.sizes();
  for (const auto& [subject, unused] : subjects) {
    const auto index = static_cast<std::uint32_t>(made.rows.size());
    Matrix::Row& row =
        made.rows.emplace_back(Matrix::Row{subject.second, subject.first, std::move(sizes[index])});
    for (std::uint32_t column = 0; column < subjects.size(); ++column)
      row.crossesThreads.push_back(row.sizes[column] > 0 && chops.crossesThreads(index, column));
  }
  Result result = resultOf(widest, Result::Kind::Matrix, addParts(widest, chops, made), {});
  if (const std::set<std::string>& names = chops.blurred(); !names.empty()) {
    result.notes.push_back(fmt::format(
        "{}(){} had too many calling contexts to keep apart, so a size may exceed that of `weft chop`",
        *names.begin(), names.size() > 1 ? fmt::format(" and {} more", names.size() - 1) : ""));
  }
  result.matrix = std::move(made);
  return result;
}

}  // namespace weft
