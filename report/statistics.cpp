// The tables that `--stats` prints.
#include <fmt/format.h>

#include "report/formats.h"

namespace weft {

std::string statistics(const Result& result) {
  std::string text = fmt::format("{:<8} {:>10} {:>8} {:>12} {:>9} {:>10} {:>8}\n", "level", "statements",
                                 "removed", "dependences", "removed", "steps", "seconds");
  for (std::size_t index = 0; index < result.levels.size(); ++index) {
    const Level& level = result.levels[index];
    const Level& before = result.levels[index == 0 ? 0 : index - 1];
    const auto fewer = [](std::size_t from, std::size_t to) {
      return static_cast<std::int64_t>(from) - static_cast<std::int64_t>(to);
    };
    text += fmt::format("{:<8} {:>10} {:>8} {:>12} {:>9} {:>10} {:>8.3f}{}{}\n",
                        report::nameOf(level.precision), level.statements,
                        fewer(index == 0 ? result.statementsTotal : before.statements, level.statements),
                        level.dependences, fewer(before.dependences, level.dependences), level.steps,
                        level.seconds, level.detail.empty() ? "" : "  ", level.detail);
  }
  return text;
}

std::string statistics(const Statistics& statistics) {
  constexpr std::size_t kMegabyte = 1U << 20U;
  const auto percent = [](std::size_t part, std::size_t whole) {
    return ((100 * part) + (whole / 2)) / std::max<std::size_t>(whole, 1);
  };
  std::string text = fmt::format("{:<24} {:>8} {:>8}\n", "stage", "seconds", "peak MB");
  for (const Statistics::Stage& stage : statistics.stages)
    text += fmt::format("{:<24} {:>8.3f} {:>8}\n", stage.name, stage.seconds, stage.peakBytes / kMegabyte);
  text += fmt::format(
      "accesses through pointers: {}; objects that each may touch: median {}, 90th percentile {}, most {}\n",
      statistics.pointerAccesses, statistics.medianObjects, statistics.ninetiethPercentileObjects,
      statistics.mostObjects);
  text += fmt::format("accesses that lost their member: {} ({}%)\n", statistics.accessesWithoutMember,
                      percent(statistics.accessesWithoutMember, statistics.pointerAccesses));
  text += fmt::format("untracked regions: {} of {}; reads of them: {} of {} ({}%)\n",
                      statistics.untrackedRegions, statistics.regions, statistics.untrackedReads,
                      statistics.reads, percent(statistics.untrackedReads, statistics.reads));
  for (const Statistics::Cap& cap : statistics.caps)
    text += fmt::format("cap hit: {}: {}\n", cap.description, cap.hits);
  return text;
}

}  // namespace weft
