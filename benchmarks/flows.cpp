// Compares the direct sources that weft gives a read with those that runs have shown. docs/benchmarks.md has
// the method. Exits with 1 if a recorded flow is missing.
#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <set>
#include <sstream>

#include "weft/program.h"

namespace {

using namespace weft;

struct Flow {
  std::uint32_t read = 0;
  std::set<std::uint32_t> writers;
};

struct Recording {
  /// Within the folder of the programs.
  std::string path;
  std::vector<Flow> flows;
};

Recording readTable(const std::string& path) {
  std::ifstream table(path);
  std::string row;
  if (!std::getline(table, row) || !row.starts_with("# ")) throw Error(path + ":1: expected '# PROGRAM'");
  Recording recording{row.substr(2)};
  while (std::getline(table, row)) {
    std::istringstream cells(row);
    Flow& flow = recording.flows.emplace_back();
    cells >> flow.read;
    flow.writers = {std::istream_iterator<std::uint32_t>(cells), {}};
    if (flow.writers.empty())
      throw Error(fmt::format("{}:{}: expected a line and its writers", path, recording.flows.size() + 1));
  }
  return recording;
}

/// Gives the logarithm of the ratio, and adds to `missed`.
double compare(const std::filesystem::path& folder, const Recording& recording, std::size_t samples,
               std::size_t& missed) {
  const Program program({.files = {folder / recording.path}});
  const std::size_t step = std::max<std::size_t>(1, recording.flows.size() / samples);
  double given = 0;
  double recorded = 0;
  double count = 0;
  for (std::size_t index = 0; index < recording.flows.size(); index += step) {
    const Flow& flow = recording.flows[index];
    const Result result =
        program.slice({.at = {{.line = flow.read}}},
                      {.precision = Precision::Reach, .follow = Follow::Values}, {.distance = 1});
    std::set<std::uint32_t> lines{flow.read};
    for (const Line& line : result.lines) lines.insert(line.location.line);
    for (const std::uint32_t writer : flow.writers) {
      if (lines.contains(writer)) continue;
      fmt::print("{}:{}: the write on line {} is missing\n", recording.path, flow.read, writer);
      ++missed;
    }
    given += std::log(std::max<std::size_t>(1, lines.size() - 1));
    recorded += std::log(flow.writers.size());
    ++count;
  }
  fmt::print("{}: {:.1f} lines for {:.1f} recorded writers, {:.1f} times\n", recording.path,
             std::exp(given / count), std::exp(recorded / count), std::exp((given - recorded) / count));
  return (given - recorded) / count;
}

}  // namespace

int main(int count, char** words) try {
  if (count < 4) throw Error("usage: weft_flows FOLDER SAMPLES TABLE...");
  const std::size_t samples = std::max(1UL, std::stoul(words[2]));
  std::size_t missed = 0;
  double sum = 0;
  for (int index = 3; index < count; ++index)
    sum += compare(words[1], readTable(words[index]), samples, missed);
  fmt::print("{} flows missed; {:.1f} times the recorded flows\n", missed, std::exp(sum / (count - 3)));
  return missed > 0 ? 1 : 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
