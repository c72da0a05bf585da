// Measures what `witness` and `solver` add to `reach` on one program. For `--follow values` and then `all`,
// it prints the mean statements of a slice at each precision. Then it prints how many `why` questions come
// out possible, impossible and unknown.
#include <fmt/format.h>

#include <array>
#include <iostream>

#include "benchmarks/spacing.h"
#include "weft/program.h"

namespace {

using namespace weft;

Result sliceAt(const Program& program, const Location& at, Precision precision, Follow follow) {
  return program.slice({.at = {{at.file, at.line}}}, {.precision = precision, .follow = follow});
}

void printSizes(const Program& program, const std::vector<Location>& criteria) {
  for (const Follow follow : {Follow::Values, Follow::All}) {
    for (const Precision precision : {Precision::Reach, Precision::Witness, Precision::Solver}) {
      std::size_t kept = 0;
      for (const Location& at : criteria) kept += sliceAt(program, at, precision, follow).statementsKept;
      fmt::print("{} ", static_cast<double>(kept) / static_cast<double>(criteria.size()));
    }
  }
}

/// Each question goes from the middle line of a `reach` slice to its criterion.
void printVerdicts(const Program& program, const std::vector<Location>& targets) {
  std::array<std::size_t, 3> verdicts{};
  for (const Location& to : targets) {
    std::vector<Location> sources;
    for (const Line& line : sliceAt(program, to, Precision::Reach, Follow::All).lines) {
      if (line.location != to) sources.push_back(line.location);
    }
    for (const Location& from : evenlySpaced(sources, 1)) {
      const Result result = program.why(Place{from.file, from.line}, {to.file, to.line});
      ++verdicts.at(static_cast<std::size_t>(result.explanations.at(0).verdict));
    }
  }
  const auto count = [&](Verdict verdict) { return verdicts.at(static_cast<std::size_t>(verdict)); };
  fmt::print("{} {} {}\n", count(Verdict::Possible), count(Verdict::Impossible), count(Verdict::Unknown));
}

}  // namespace

int main(int count, char** words) try {
  if (count < 4) throw Error("usage: weft_gains CRITERIA QUESTIONS FILE [COMPILER_FLAG...]");
  const Program program({.files = {words[3]}, .flags = {words + 4, words + count}});
  const std::vector<Location> lines = program.reachableLines();
  printSizes(program, evenlySpaced(lines, std::max(1UL, std::stoul(words[1]))));
  printVerdicts(program, evenlySpaced(lines, std::stoul(words[2])));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
