#include <gmock/gmock.h>

#include <filesystem>

#include "ir/verifier.h"
#include "slicer/reach/reach.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Also with no room to track any region, which is how the largest regions of a large program are handled.
TEST(Analysis, EachCaseGivesValidIrAndLosesNothingToUntrackedRegions) {
  int cases = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(WEFT_CASES)) {
    if (entry.path().extension() != ".c") continue;
    const api::Analysis analysis({.files = {entry.path().string()}, .flags = {"-I" WEFT_CASES, "-fopenmp"}});
    EXPECT_THAT(ir::verify(analysis.program()), IsEmpty()) << entry.path();
    const tpdg::Graph untracked(analysis.cfg(), {0, 0});
    const auto storesBehind = [&](const tpdg::Graph& graph, ir::NodeId load) {
      const slicer::Paths paths(graph, true);
      slicer::ReachSearch search(paths, slicer::Direction::Backward);
      search.require(tpdg::Graph::of(load));
      std::set<tpdg::VertexId> stores;
      for (const tpdg::VertexId vertex : search.run()) {
        if (graph[vertex].kind == tpdg::VertexKind::Node &&
            graph.program().nodes[graph[vertex].node].kind == ir::NodeKind::Store &&
            !graph.program().nodes[graph[vertex].node].call)
          stores.insert(vertex);
      }
      return stores;
    };
    for (const ir::NodeId node : analysis.program().nodes.ids()) {
      if (analysis.program().nodes[node].kind != ir::NodeKind::Load || !analysis.cfg().canRun(node)) continue;
      EXPECT_TRUE(std::ranges::includes(storesBehind(untracked, node), storesBehind(analysis.graph(), node)))
          << entry.path();
    }
    ++cases;
  }
  EXPECT_GT(cases, 100);
}

/// A setter that is called `calls` times, between calls that write `unrelated` other globals.
Result sliceAmongGlobals(int calls, int unrelated) {
  std::string globals = "int seen";
  std::string writes;
  for (int index = 0; index < unrelated; ++index) {
    globals += ", g" + std::to_string(index);
    writes += "g" + std::to_string(index) + "++;";
  }
  std::string text =
      globals + ";\nvoid noise(void) {" + writes + "}\nvoid set(int v) { seen = v; }\nint main(void) {\n";
  for (int index = 0; index < calls; ++index) text += "noise(); set(" + std::to_string(index) + ");\n";
  return load(text + "return seen; }").slice({.at = {line(5 + calls)}}, {.precision = Precision::Reach});
}

TEST(Analysis, UnrelatedGlobalsDoNotChangeASlice) {
  const Result crowded = sliceAmongGlobals(160, 300);
  EXPECT_THAT(linesOf(crowded), ElementsAre(3, 164, 165));
  EXPECT_THAT(crowded.notes, IsEmpty());
}

TEST(Analysis, AResultNamesTheUntrackedMemoryThatItReads) {
  EXPECT_THAT(sliceAmongGlobals(1000, 0).notes, ElementsAre(HasSubstr("to track through calls (seen)")));
}

TEST(Analysis, AResultDoesNotDependOnEarlierQuestions) {
  const std::string text = R"(int input(void), a, b, c, out, late;
int main(void) {
  int mode = input();
  if (mode > 0) a = input();
  b = a;
  if (mode < 0) c = b;
  out = c;
  late = b + out;
})";
  const Program reused = load(text);
  EXPECT_FALSE(linesOf(reused.slice({.at = {line(7)}})).contains(4));
  for (const std::uint64_t budget :
       {std::uint64_t{1}, kDefaultBudget, std::uint64_t{3000}, std::uint64_t{0}}) {
    for (const std::uint32_t at : {7U, 8U, 5U, 7U, 6U}) {
      const Result fresh = load(text).slice({.at = {line(at)}}, {.budget = budget});
      const Result again = reused.slice({.at = {line(at)}}, {.budget = budget});
      EXPECT_EQ(linesOf(again), linesOf(fresh)) << at;
      EXPECT_EQ(again.levels.back().steps, fresh.levels.back().steps) << at;
    }
  }
  // The same assignments, of which one is now observed.
  EXPECT_TRUE(linesOf(reused.slice({.at = {line(7), line(5)}})).contains(4));
}

constexpr const char* kWorkers = R"(#include <pthread.h>
pthread_mutex_t lock;
int guarded, racy, setting;
void *worker(void *unused) {
  pthread_mutex_lock(&lock);
  guarded += setting;
  pthread_mutex_unlock(&lock);
  racy = 1;
  return 0;
}
int main(void) {
  pthread_t t;
  setting = 2;
  for (int i = 0; i < 2; i++) pthread_create(&t, 0, worker, 0);
})";

TEST(Analysis, TheTableOfThreads) {
  const Result result = load(kWorkers).threads();
  ASSERT_EQ(result.threads.size(), 2U);
  EXPECT_TRUE(result.threads[1].many);
  EXPECT_EQ(result.threads[1].created.line, 14U);
  ASSERT_THAT(result.shared,
              ElementsAre(Field(&SharedVariable::name, "racy"), Field(&SharedVariable::name, "guarded"),
                          Field(&SharedVariable::name, "setting")));
  EXPECT_THAT(result.shared[1].locks, ElementsAre("lock"));
  EXPECT_TRUE(result.shared[0].concurrent && result.shared[0].locks.empty());
  EXPECT_FALSE(result.shared[2].concurrent);
}

TEST(Analysis, RacesKeepTheRacyAccessAndDropTheGuardedOne) {
  EXPECT_THAT(linesOf(load(kWorkers).reduce({.races = true})), ElementsAre(8, 14));
}

TEST(Analysis, RacesKeepWhatOrdersAccessesThatOnlySeemToRace) {
  const Program program = load(R"(#include <pthread.h>
#include <semaphore.h>
sem_t done;
int data, other;
void *worker(void *unused) {
  data = 1;
  other = 2;
  sem_post(&done);
}
int main(void) {
  pthread_t t;
  sem_init(&done, 0, 0);
  pthread_create(&t, 0, worker, 0);
  sem_wait(&done);
  data = 3;
})");
  EXPECT_THAT(linesOf(program.reduce({.races = true})), ElementsAre(6, 8, 12, 13, 14, 15));
}

TEST(Analysis, ACriterionThatMatchesNothingNamesTheNearest) {
  const Program program = load(kWorkers);
  EXPECT_THAT(errorOf([&] { program.slice({.at = {line(10)}}); }), HasSubstr("test.c:9: return 0;"));
  EXPECT_THAT(errorOf([&] { program.slice({.calls = {"pthread_creat"}}); }),
              HasSubstr("names are pthread_create"));
  EXPECT_THAT(errorOf([&] { program.slice({.watches = {"guard"}}); }), HasSubstr("guarded"));
  EXPECT_THAT(errorOf([&] { program.slice({.at = {Place::parse("6:settings")}}); }),
              HasSubstr("names are setting"));
  EXPECT_THAT(errorOf([&] { program.slice({.asserts = true}); }), HasSubstr("no assert"));
}

TEST(Analysis, AnAssumptionIsReportedAlsoIfItLetsAStatementGo) {
  const Program program = load(
      "void fill(int *), audit(int *);\nint a, b;\nint main(void) {\n  fill(&a);\n  audit(&b);\n  return "
      "a;\n}\n");
  EXPECT_THAT(program.slice({.at = {line(6)}}).assumptions,
              ElementsAre(Field(&Assumption::message, HasSubstr("fill() has no body")),
                          Field(&Assumption::message, HasSubstr("audit() has no body"))));
}

}  // namespace
}  // namespace weft::testing
