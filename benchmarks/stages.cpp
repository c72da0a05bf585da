// Times the stages one by one. usage: weft_stages [BENCHMARK_OPTION...] FILE CALL [COMPILER_FLAG...]
#include <benchmark/benchmark.h>

#include <iostream>

#include "api/analysis.h"

namespace {

template <class Work>
void measure(const char* name, Work work) {
  benchmark::RegisterBenchmark(name,
                               [work](benchmark::State& state) {
                                 while (state.KeepRunning()) benchmark::DoNotOptimize(work());
                               })
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
}

}  // namespace

int main(int count, char** words) try {
  using namespace weft;
  benchmark::Initialize(&count, words);
  if (count < 3) throw Error("usage: weft_stages [BENCHMARK_OPTION...] FILE CALL [COMPILER_FLAG...]");
  const Input input{.files = {words[1]}, .flags = {words + 3, words + count}};
  const Criterion criterion{.calls = {words[2]}};
  const api::Analysis analysis(input);
  const Program program(input);
  analysis.graph();
  program.slice(criterion, {.precision = Precision::Reach});

  measure("front end", [&] { return api::Analysis(input).program().nodes.size(); });
  measure("points-to and threaded CFG", [&] {
    return tcfg::ThreadedCfg(analysis.program(), memory::analysePointers(analysis.program())).flows.size();
  });
  measure("dependence graph", [&] { return tpdg::Graph(analysis.cfg()).size(); });
  for (const auto& level : {std::pair("reach", Precision::Reach), std::pair("witness", Precision::Witness),
                            std::pair("solver", Precision::Solver)}) {
    measure(level.first,
            [&, level] { return program.slice(criterion, {.precision = level.second}).statementsKept; });
  }
  benchmark::RunSpecifiedBenchmarks();
} catch (const weft::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
