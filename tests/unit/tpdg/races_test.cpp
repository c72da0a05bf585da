#include "tpdg/concurrency/races.h"

#include <gtest/gtest.h>

#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

/// Whether `inWorker` and `inMain` are race candidates, if they run in parallel. They must be the only ones:
/// `main` also writes the same variables before the spawn and after the join.
bool race(const std::string& inWorker, const std::string& inMain) {
  const Analysed it(R"(int x, *block;
    struct { int left, right; unsigned low : 1, high : 1; } s;
    pthread_mutex_t a, b;
    pthread_rwlock_t rw;
    void *worker(void *unused) {
      )" + inWorker +
                    R"( // worker
      return 0;
    }
    int main(void) {
      pthread_t t;
      block = malloc(sizeof *block);
      x = s.left = 0;
      pthread_create(&t, 0, worker, 0);
      )" + inMain + R"( // main
      pthread_join(t, 0);
      x = s.left = 0;
    })");
  std::set<std::string> lines;
  for (const ir::NodeId node : tpdg::raceCandidates(it.cfg(), tpdg::Concurrency(it.cfg())))
    lines.insert(it.lineOf(node));
  if (lines.empty()) return false;
  EXPECT_EQ(lines, (std::set{inWorker + " // worker", inMain + " // main"}));
  return true;
}

std::string locked(const std::string& mutex, const std::string& statement) {
  return "pthread_mutex_lock(&" + mutex + "); " + statement + " pthread_mutex_unlock(&" + mutex + ");";
}

TEST(Races, NeedAWriteAndCommonBytes) {
  EXPECT_TRUE(race("x = 1;", "x = 2;"));
  EXPECT_TRUE(race("x = 1;", "int y = x;"));
  EXPECT_FALSE(race("int y = x;", "int y = x;"));
  EXPECT_FALSE(race("s.left = 1;", "s.right = 2;"));
  EXPECT_TRUE(race("s.low = 1;", "s.high = 1;"));
}

TEST(Races, OnlyACommonMutexProtects) {
  EXPECT_FALSE(race(locked("a", "x++;"), locked("a", "x++;")));
  EXPECT_TRUE(race(locked("a", "x++;"), locked("b", "x++;")));
  EXPECT_TRUE(race(locked("a", "x++;"), "x++;"));
}

TEST(Races, TwoReadLocksDoNotExcludeEachOther) {
  const std::string reader = "pthread_rwlock_rdlock(&rw); x++; pthread_rwlock_unlock(&rw);";
  EXPECT_TRUE(race(reader, reader));
  EXPECT_FALSE(race(reader, "pthread_rwlock_wrlock(&rw); x++; pthread_rwlock_unlock(&rw);"));
}

TEST(Races, FreeingABlockAndInitialisingAMutexAreWrites) {
  EXPECT_TRUE(race("int y = *block;", "free(block);"));
  EXPECT_TRUE(race(locked("a", ""), "pthread_mutex_init(&a, 0);"));
}

TEST(Races, AFixedAddressRacesOnlyWithItself) {
  EXPECT_TRUE(race("*(int *)0x4000 = 1;", "*(int *)0x4000 = 2;"));
  EXPECT_FALSE(race("*(int *)0x4000 = 1;", "*(int *)0x4004 = 2;"));
}

}  // namespace
}  // namespace weft::testing
