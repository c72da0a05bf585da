// Loops that are proved to end, each beside near misses that must not be.
#include "tpdg/progress/termination.h"

#include <gtest/gtest.h>

#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

/// Whether the outermost loop of `statements` is proved to end. Another thread writes `racy` meanwhile.
bool ends(const std::string& statements, const std::vector<std::string>& flags = {}) {
  const Analysed it(R"(int global, other, racy, array[8];
    volatile int device;
    void raiseGlobal(void) { global++; }
    void raiseOther(void) { other++; }
    void *writer(void *unused) { for (;;) racy++; }
    void tested(int n, unsigned u, long wide) {)" +
                        statements + R"(}
    int main(int count, char **words) {
      pthread_t t;
      global = count;
      pthread_create(&t, 0, writer, 0);
      tested(input(), input(), (long)words);
    })",
                    flags);
  const tcfg::ThreadedCfg& cfg = it.cfg();
  const ir::FunctionId function = it.function("tested");
  if (cfg.flows[function].forest.loops.empty()) throw std::invalid_argument("no loop in " + statements);
  const memory::ModRef effects =
      memory::computeModRef(cfg.program, cfg.calls, cfg.memory, cfg.threads.sharedRegions(), {});
  return tpdg::surelyEnds(cfg, tpdg::Concurrency(cfg), effects, function, 0);
}

TEST(Termination, TheCounterMustMoveTowardsTheBoundOnEveryPass) {
  EXPECT_TRUE(ends("for (int i = 0; i < n; i++) {}"));
  EXPECT_FALSE(ends("for (int i = 0; i < n; i--) {}"));
  EXPECT_TRUE(ends("while (n > 0) { if (u) n -= 2; else n--; }"));
  EXPECT_FALSE(ends("while (n > 0) { if (u) continue; n--; }"));
  EXPECT_FALSE(ends("while (n > 0) { n--; if (u) n++; }"));
  EXPECT_TRUE(ends("for (int *p = array; p < array + 8; p++) {}"));
}

TEST(Termination, EveryPassMustMeetTheTest) {
  EXPECT_TRUE(ends("for (int i = 0;; i++) { if (i >= n) break; }"));
  EXPECT_FALSE(ends("for (unsigned i = 0;; i++) { if (n) continue; if (i >= u) break; }"));
}

TEST(Termination, TheCounterMustNotWrapPastTheBound) {
  EXPECT_TRUE(ends("for (unsigned i = 0; i < u; i++) {}"));
  EXPECT_FALSE(ends("for (unsigned i = 0; i <= u; i++) {}"));
  EXPECT_FALSE(ends("for (unsigned i = 0; i < u; i += 2) {}"));
  EXPECT_TRUE(ends("for (unsigned char i = 0; i < 255; i++) {}"));
  EXPECT_FALSE(ends("for (unsigned char i = 0; i < 256; i++) {}"));
  EXPECT_FALSE(ends("for (unsigned i = 0; i < wide; i++) {}"));
  EXPECT_TRUE(ends("for (unsigned i = 0; i != u; i++) {}"));
  EXPECT_FALSE(ends("for (unsigned i = 0; i != u; i += 2) {}"));
}

TEST(Termination, SignedOverflowIsUndefinedUnlessItWraps) {
  EXPECT_TRUE(ends("for (int i = 0; i <= n; i++) {}"));
  EXPECT_FALSE(ends("for (int i = 0; i <= n; i++) {}", {"-fwrapv"}));
}

TEST(Termination, HalvingReachesZeroExceptByShiftingANegativeNumber) {
  EXPECT_TRUE(ends("while (u) u >>= 1;"));
  EXPECT_FALSE(ends("while (n) n >>= 1;"));
  EXPECT_TRUE(ends("while (n) n /= 2;"));
  EXPECT_FALSE(ends("while (n >= 0) n /= 2;"));
}

TEST(Termination, NothingElseMayChangeTheBoundOrTheCounter) {
  EXPECT_TRUE(ends("for (int i = 0; i < global; i++) raiseOther();"));
  EXPECT_FALSE(ends("for (int i = 0; i < global; i++) raiseGlobal();"));
  EXPECT_FALSE(ends("for (int i = 0; i < racy; i++) {}"));
  EXPECT_FALSE(ends("for (int i = 0; i < device; i++) {}"));
  EXPECT_TRUE(ends("int *p = &other; while (global > 0) { global--; *p = 9; }"));
  EXPECT_FALSE(ends("int *p = u ? &global : &other; while (global > 0) { global--; *p = 9; }"));
}

}  // namespace
}  // namespace weft::testing
