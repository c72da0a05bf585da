// Slices at evenly spaced lines of one loaded program. Prints the mean share of the reachable statements
// in a slice, the seconds for loading and the first slice, and the median seconds for a further one.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <map>

#include "benchmarks/spacing.h"
#include "weft/program.h"

int main(int count, char** words) try {
  using namespace weft;
  using Clock = std::chrono::steady_clock;
  if (count < 4) throw Error("usage: weft_study PRECISION CRITERIA FILE [COMPILER_FLAG...]");
  const std::map<std::string, Precision> precisions{
      {"reach", Precision::Reach}, {"witness", Precision::Witness}, {"solver", Precision::Solver}};
  const Options options{.precision = precisions.at(words[1])};

  auto start = Clock::now();
  const Program program({.files = {words[3]}, .flags = {words + 4, words + count}});
  const std::vector<Location> lines = program.reachableLines();
  const std::size_t criteria = std::min<std::size_t>(std::stoul(words[2]), lines.size());
  if (criteria < 2) throw Error("the study needs two criteria or more");
  double shares = 0;
  std::vector<double> seconds;
  for (const Location& at : evenlySpaced(lines, criteria)) {
    const Result result = program.slice({.at = {{at.file, at.line}}}, options);
    shares += static_cast<double>(result.statementsKept) / static_cast<double>(result.statementsReachable);
    seconds.push_back(std::chrono::duration<double>(Clock::now() - start).count());
    start = Clock::now();
  }
  std::sort(seconds.begin() + 1, seconds.end());
  fmt::print("{} {} {}\n", shares / static_cast<double>(criteria), seconds[0], seconds[(criteria + 1) / 2]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
