#include "slicer/criteria/idle.h"

#include <fmt/format.h>

#include <set>

namespace weft::slicer {
namespace {

std::string firstFew(std::vector<std::string> names) {
  constexpr std::size_t kMostNames = 8;
  const std::size_t rest = names.size() - std::min(names.size(), kMostNames);
  names.resize(names.size() - rest);
  return fmt::format("{}{}", fmt::join(names, ", "), rest > 0 ? fmt::format(" and {} more", rest) : "");
}

}  // namespace

std::string noteOnDisabled(const source::Source& source, const std::vector<source::Origin>& assertions) {
  std::vector<std::string> places;
  places.reserve(assertions.size());
  for (const source::Origin& it : assertions)
    places.push_back(fmt::format("{}:{}", source.files[it.file].path, it.line));
  return "NDEBUG compiles out the assert at " + firstFew(places) +
         ", so it is not checked; '-- -UNDEBUG' brings it back";
}

std::vector<std::string> notesOnIdle(const tcfg::ThreadedCfg& cfg,
                                     const std::vector<source::StatementId>& statements) {
  const source::Source& source = cfg.program.source;
  std::set<source::StatementId> seen;
  for (const ir::FunctionId id : cfg.functions) seen.insert(cfg.program.functions[id].statement);
  std::vector<std::string> unreached;
  std::vector<source::Origin> disabled;
  for (const source::StatementId id : statements) {
    const source::Origin origin{source.fileOf(id), source.lineOf(id)};
    if (std::ranges::binary_search(source.disabledAssertions, origin)) disabled.push_back(origin);
    const source::StatementId function = source.functionOf(id);
    if (!function || function == id || source.statements[function].modelled || !seen.insert(function).second)
      continue;
    unreached.push_back(fmt::format("{}() at {}", source.symbols[source.statements[function].symbol].name,
                                    source.placeOf(id)));
  }
  std::vector<std::string> notes;
  if (!unreached.empty())
    notes.push_back("nothing reaches " + firstFew(unreached) +
                    ", so the criterion there cannot fire; --entry NAME starts elsewhere");
  sortUnique(disabled);
  if (!disabled.empty()) notes.push_back(noteOnDisabled(source, disabled));
  return notes;
}

}  // namespace weft::slicer
