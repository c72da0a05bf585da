// Thread instances and locksets of small C programs.
#include <gmock/gmock.h>

#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

using ir::NodeKind;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Names = std::set<std::string>;

/// `statements` are the body of `main`. They can start `first`, `second`, and two threads that start `child`.
Analysed withThreads(const std::string& statements) {
  return Analysed(R"(int mark;
    void *first(void *unused) { mark = 10; return 0; }
    void *second(void *unused) { mark = 20; return 0; }
    void *child(void *unused) { return 0; }
    void *joiner(void *unused) { pthread_t c; pthread_create(&c, 0, child, 0); pthread_join(c, 0); return 0; }
    void *leaver(void *unused) { pthread_t c; pthread_create(&c, 0, child, 0); return 0; }
    int main(int count, char **words) {
      pthread_t t, u, all[4];
  )" + statements +
                  "\n}");
}

tcfg::ThreadId threadOf(const Analysed& it, const std::string& function) {
  return it.cfg().threads.running(it.function(function)).at(0);
}

const tcfg::Thread& firstThread(const Analysed& it) { return it.cfg().threads[threadOf(it, "first")]; }

bool isSureJoin(const Analysed& it, const std::string& join) {
  return it.cfg().threads.joins().at(it.node(join, NodeKind::Join)).sure;
}

/// The functions of the threads that are alive at a store.
Names aliveAt(const Analysed& it, const std::string& store, tcfg::ThreadId thread = tcfg::kMainThread) {
  Names names;
  it.cfg().threads.aliveAt(thread, it.store(store)).forEach([&](std::uint32_t alive) {
    names.insert(it.program().functions[it.cfg().threads[tcfg::ThreadId(alive)].entries.at(0)].name);
  });
  return names;
}

TEST(Threads, AThreadIsAliveFromItsSpawnToItsJoin) {
  const Analysed it = withThreads(R"(mark = 1;
    pthread_create(&t, 0, first, 0);
    mark = 2;
    pthread_create(&u, 0, second, 0);
    mark = 3;
    pthread_join(t, 0);
    mark = 4;
    if (count) pthread_join(u, 0);
    mark = 5;)");
  EXPECT_TRUE(firstThread(it).single);
  EXPECT_FALSE(firstThread(it).overlaps);
  EXPECT_THAT(aliveAt(it, "mark = 1;"), IsEmpty());
  EXPECT_THAT(aliveAt(it, "mark = 2;"), ElementsAre("first"));
  EXPECT_THAT(aliveAt(it, "mark = 3"), ElementsAre("first", "second"));
  EXPECT_THAT(aliveAt(it, "mark = 4"), ElementsAre("second"));
  EXPECT_THAT(aliveAt(it, "mark = 5"), ElementsAre("second"));
  EXPECT_THAT(aliveAt(it, "mark = 20", threadOf(it, "second")), ::testing::Contains("first"));
}

TEST(Threads, InstancesThatALoopStartsOverlapAndOneJoinDoesNotEndThem) {
  const Analysed it = withThreads(R"(for (int i = 0; i < 4; i++) pthread_create(&all[i], 0, first, 0);
    pthread_join(all[0], 0);
    mark = 1;)");
  EXPECT_FALSE(firstThread(it).single);
  EXPECT_TRUE(firstThread(it).overlaps);
  EXPECT_FALSE(isSureJoin(it, "all[0]"));
  EXPECT_THAT(aliveAt(it, "mark = 1;"), ElementsAre("first"));
}

TEST(Threads, InstancesThatAreJoinedInTurnDoNotOverlap) {
  const Analysed it = withThreads(R"(for (int i = 0; i < 4; i++) {
      pthread_create(&t, 0, first, 0);
      pthread_join(t, 0);
    }
    mark = 1;)");
  EXPECT_FALSE(firstThread(it).single);
  EXPECT_FALSE(firstThread(it).overlaps);
  EXPECT_TRUE(isSureJoin(it, "pthread_join(t"));
  EXPECT_THAT(aliveAt(it, "mark = 1;"), IsEmpty());
}

TEST(Threads, AJoinOfEitherOfTwoThreadsEndsNeither) {
  const Analysed it = withThreads(R"(pthread_create(&t, 0, first, 0);
    pthread_create(&u, 0, second, 0);
    pthread_join(count ? t : u, 0);
    mark = 1;)");
  EXPECT_FALSE(isSureJoin(it, "count ? t : u"));
  EXPECT_THAT(aliveAt(it, "mark = 1;"), ElementsAre("first", "second"));
}

TEST(Threads, AJoinOfAReusedHandleEndsTheLastThreadStoredInIt) {
  const Analysed it = withThreads(R"(pthread_create(&t, 0, first, 0);
    pthread_create(&t, 0, second, 0);
    pthread_join(t, 0);
    mark = 1;)");
  EXPECT_THAT(aliveAt(it, "mark = 1;"), ElementsAre("first"));
}

TEST(Threads, AChildOutlivesItsParentUnlessTheParentJoinsIt) {
  const auto aliveAfter = [](const std::string& parent) {
    return aliveAt(withThreads("pthread_create(&t, 0, " + parent + ", 0); pthread_join(t, 0);\nmark = 1;"),
                   "mark = 1;");
  };
  EXPECT_THAT(aliveAfter("joiner"), IsEmpty());
  EXPECT_THAT(aliveAfter("leaver"), ElementsAre("child"));
}

TEST(Threads, MemoryIsSharedIfTwoInstancesAccessIt) {
  const Analysed it(R"(int both, ofOne, ofMany;
    _Thread_local int perThread;
    void *one(void *unused) {
      both = 1;
      ofOne = 2;
    }
    void *many(void *unused) {
      ofMany = 3;
      perThread = 4;
    }
    int main(void) {
      pthread_t t;
      pthread_create(&t, 0, one, 0);
      while (input()) pthread_create(&t, 0, many, 0);
      return both;
    })");
  EXPECT_TRUE(it.cfg().touchesShared(it.store("both = 1")));
  EXPECT_FALSE(it.cfg().touchesShared(it.store("ofOne = 2")));
  EXPECT_TRUE(it.cfg().touchesShared(it.store("ofMany = 3")));
  EXPECT_FALSE(it.cfg().touchesShared(it.store("perThread = 4")));
}

/// `statements` are the body of a function that two threads run.
Analysed withLocks(const std::string& statements) {
  return Analysed(R"(int mark;
    pthread_mutex_t a, b, several[4];
    pthread_rwlock_t rw;
    void take(void) { pthread_mutex_lock(&b); }
    void release(void) { pthread_mutex_unlock(&b); }
    void always(void) { mark = 10; }
    void sometimes(void) { mark = 20; }
    void *worker(void *argument) {
  )" + statements +
                  R"(
      return 0;
    }
    int main(void) { pthread_t t; pthread_create(&t, 0, worker, 0); worker(&t); })");
}

/// The locks at a store, as "may hold / must hold / must hold exclusively".
std::string locksAt(const Analysed& it, const std::string& store) {
  const tcfg::Synchronisation& locks = it.cfg().synchronisation;
  const auto names = [&](const BitSet& set) {
    Names sorted;
    set.forEach([&](std::uint32_t lock) {
      const ir::NodeId operation = locks[tcfg::SyncObjectId(lock)].operations.at(0);
      sorted.insert(it.program().variables[it.cfg().pointsTo.targetsOf(operation).at(0).object].name);
    });
    std::string text;
    for (const std::string& name : sorted) text += (text.empty() ? "" : ",") + name;
    return text.empty() ? "-" : text;
  };
  const ir::NodeId node = it.store(store);
  return names(locks.mayHold(node)) + " / " + names(locks.mustHold(node, false)) + " / " +
         names(locks.mustHold(node, true));
}

TEST(Locksets, FollowBranchesAndCalls) {
  const Analysed it = withLocks(R"(sometimes();
    pthread_mutex_lock(&a);
    always();
    sometimes();
    take();
    mark = 1;
    release();
    mark = 2;
    if (argument) take();
    mark = 3;
    pthread_mutex_unlock(&a);
    release();
    mark = 4;)");
  EXPECT_EQ(locksAt(it, "mark = 10"), "a / a / a");
  EXPECT_EQ(locksAt(it, "mark = 20"), "a / - / -");
  EXPECT_EQ(locksAt(it, "mark = 1;"), "a,b / a,b / a,b");
  EXPECT_EQ(locksAt(it, "mark = 2;"), "a / a / a");
  EXPECT_EQ(locksAt(it, "mark = 3"), "a,b / a / a");
  EXPECT_EQ(locksAt(it, "mark = 4"), "- / - / -");
}

TEST(Locksets, AReadLockIsHeldButNotExclusively) {
  const Analysed it = withLocks(R"(pthread_rwlock_rdlock(&rw);
    mark = 1;
    pthread_rwlock_unlock(&rw);
    pthread_rwlock_wrlock(&rw);
    mark = 2;
    pthread_rwlock_unlock(&rw);)");
  EXPECT_EQ(locksAt(it, "mark = 1;"), "rw / rw / -");
  EXPECT_EQ(locksAt(it, "mark = 2;"), "rw / rw / rw");
}

TEST(Locksets, SomeLocksAreNeverSurelyHeld) {
  const auto after = [](const std::string& statements) {
    return locksAt(withLocks(statements + "\nmark = 1;"), "mark = 1;");
  };
  EXPECT_EQ(after("pthread_mutex_lock(&a);"), "a / a / a");
  EXPECT_EQ(after("pthread_mutex_trylock(&a);"), "a / - / -");
  EXPECT_EQ(after("pthread_mutex_lock(&several[input()]);"), "several / - / -");
  // One thread may release the mutex while the other holds it.
  EXPECT_EQ(after("pthread_mutex_unlock(&a); pthread_mutex_lock(&a);"), "a / - / -");
}

TEST(Locksets, AMutexIsSharedIfTwoThreadsUseIt) {
  const Analysed it = withLocks(R"(pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&own);
    pthread_mutex_lock(&a);)");
  const tcfg::Synchronisation& locks = it.cfg().synchronisation;
  EXPECT_TRUE(locks[locks.objectOf(it.node("lock(&a)", NodeKind::Lock))].shared);
  EXPECT_FALSE(locks[locks.objectOf(it.node("lock(&own)", NodeKind::Lock))].shared);
}

}  // namespace
}  // namespace weft::testing
