// What the memory analyses say of small C programs.
#include <gmock/gmock.h>

#include "memory/mod_ref.h"
#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAre;
using Names = std::set<std::string>;

/// Where a store may write, as `name+offset`.
Names targetsOf(const Analysed& it, const std::string& store) {
  Names names;
  for (const memory::Target& target : it.cfg().pointsTo.targetsOf(it.store(store)))
    names.insert(it.program().variables[target.object].name + "+" + std::to_string(target.first));
  return names;
}

ir::VariableId objectOf(const Analysed& it, const std::string& store) {
  return it.cfg().pointsTo.targetsOf(it.store(store)).at(0).object;
}

TEST(PointsTo, AnAssignmentIncludesInOneDirection) {
  const Analysed it(R"(int a, b, c, *p = &a, *q = &b, *r, **indirect = &r;
    int main(void) {
      *p = 1;
      p = q;
      *q = 2;
      *indirect = &c;
      *r = 3;
    })");
  EXPECT_THAT(targetsOf(it, "*p = 1"), ElementsAre("a+0", "b+0"));
  EXPECT_THAT(targetsOf(it, "*q = 2"), ElementsAre("b+0"));
  EXPECT_THAT(targetsOf(it, "*r = 3"), ElementsAre("c+0"));
}

TEST(PointsTo, FollowsMembersCopiesIntegersAndContainerOf) {
  const Analysed it(R"(int a, b;
    struct pair { int *first, *second; } one = {&a, &b}, two;
    struct item { int key, value, link; } item;
    int main(void) {
      memcpy(&two, &one, sizeof one);
      int *second = two.second, *first = one.first, *link = &item.link;
      *second = 1;
      unsigned long number = (unsigned long)first;
      *(int *)number = 2;
      ((struct item *)((char *)link - 8))->value = 3;
    })");
  EXPECT_THAT(targetsOf(it, "*second = 1"), ElementsAre("b+0"));
  EXPECT_THAT(targetsOf(it, "number = 2"), ElementsAre("a+0"));
  EXPECT_THAT(targetsOf(it, "value = 3"), ElementsAre("item+4"));
}

TEST(PointsTo, EachCallOfAnAllocationWrapperHasItsOwnObject) {
  const Analysed it(R"(void *allocate(size_t size) { return malloc(size); }
    int main(void) {
      int *p = allocate(4), *q = allocate(4);
      *p = 1;
      *q = 2;
      return realloc(q, 8) != 0;
    })");
  EXPECT_NE(objectOf(it, "*p = 1"), objectOf(it, "*q = 2"));
  EXPECT_FALSE(it.cfg().pointsTo.relocated.contains(objectOf(it, "*p = 1")));
  EXPECT_TRUE(it.cfg().pointsTo.relocated.contains(objectOf(it, "*q = 2")));
}

TEST(PointsTo, AnObjectEscapesThroughAGlobalOrTheArgumentOfAThread) {
  const Analysed it(R"(int *global;
    void *worker(void *argument) { return 0; }
    void helper(int *p) { *p = 0; }
    int main(void) {
      int published, behind, lent, *passed = &behind;
      pthread_t t;
      published = 1;
      behind = 2;
      lent = 3;
      global = &published;
      helper(&lent);
      pthread_create(&t, 0, worker, &passed);
    })");
  const IdSet<ir::VariableId>& escaping = it.cfg().pointsTo.escaping;
  EXPECT_TRUE(escaping.contains(objectOf(it, "published = 1")));
  EXPECT_TRUE(escaping.contains(objectOf(it, "behind = 2")));
  EXPECT_FALSE(escaping.contains(objectOf(it, "lent = 3")));
}

TEST(CallGraph, ResolvesPointersAndOrdersCalleesFirst) {
  const Analysed it(R"(void leaf(void) {}
    void stored(void) {}
    void odd(int n);
    void even(int n) { if (n) odd(n - 1); }
    void odd(int n) { if (n) even(n - 1); else leaf(); }
    void *worker(void *unused) { return 0; }
    struct { void (*used)(int), (*unused)(void); } table = {even, stored};
    int main(void) {
      pthread_t t;
      table.used(4);
      pthread_create(&t, 0, worker, 0);
    })");
  const memory::CallGraph& calls = it.cfg().calls;
  const ir::FunctionId even = it.function("even");
  const ir::FunctionId odd = it.function("odd");
  const ir::Node& call = it.program().nodes[it.node("table.used(4)", ir::NodeKind::Call)];
  EXPECT_THAT(calls.callees[call.call], ElementsAre(even));
  EXPECT_FALSE(calls.reachable.contains(it.function("stored")));
  EXPECT_THAT(calls.recursive.members(), UnorderedElementsAre(even, odd));
  const auto rank = [&](const std::string& name) {
    const ir::FunctionId function = it.function(name);
    return std::ranges::find_if(calls.bottomUp,
                                [&](const auto& cycle) { return contains(cycle, function); }) -
           calls.bottomUp.begin();
  };
  EXPECT_LT(rank("leaf"), rank("odd"));
  EXPECT_EQ(rank("odd"), rank("even"));
  EXPECT_LT(rank("even"), rank("main"));
  const std::vector<ir::FunctionId> inMainThread = calls.closure(it.program(), {it.function("main")});
  EXPECT_TRUE(contains(inMainThread, it.function("leaf")));
  EXPECT_FALSE(contains(inMainThread, it.function("worker")));
  EXPECT_TRUE(calls.reachable.contains(it.function("worker")));
}

TEST(Regions, AStoreAndALoadShareARegionIfTheirBytesMayOverlap) {
  const Analysed it(R"(struct { int x, y; } point, points[8];
    union { int whole; short halves[2]; } word;
    int main(int i, char **argv) {
      point.x = 1;
      points[i].x = 2;
      word.halves[1] = 3;
      int sum = 0;
      sum += point.x;
      sum += point.y;
      sum += points[3].x;
      sum += points[i].y;
      sum += word.whole;
      sum += word.halves[0];
      return sum;
    })");
  const auto readersOf = [&](const std::string& store) {
    Names lines;
    const memory::Regions& memory = it.cfg().memory;
    for (const memory::RegionId region : memory.touchedBy(it.store(store))) {
      for (const memory::AccessId reader : memory.regions[region].readers) {
        for (const ir::NodeId node : memory.accesses[reader].nodes) lines.insert(it.lineOf(node));
      }
    }
    return lines;
  };
  EXPECT_THAT(readersOf("point.x = 1"), ElementsAre("sum += point.x;"));
  EXPECT_THAT(readersOf("points[i].x = 2"), ElementsAre("sum += points[3].x;"));
  EXPECT_THAT(readersOf("halves[1] = 3"), ElementsAre("sum += word.whole;"));
  EXPECT_TRUE(it.cfg().overwrites(it.store("point.x = 1")));
  EXPECT_FALSE(it.cfg().overwrites(it.store("points[i].x = 2")));
}

TEST(Regions, KnowConstantsPrivateLocalsAndStrayAccesses) {
  const Analysed it(R"(int fixed = 5, changed = 6;
    void fill(int *p) { *p = fixed; }
    int main(void) {
      int own[2], lent[2];
      own[0] = 1;
      lent[0] = 2;
      fill(lent);
      changed = 3;
      *(int *)0x4000 = 4;
    })");
  const memory::Regions& memory = it.cfg().memory;
  const auto regionOf = [&](ir::NodeId node) {
    return memory.regions[memory.accesses[memory.ofNode[node]].regions.at(0)];
  };
  EXPECT_TRUE(regionOf(it.load("*p = fixed")).constant);
  EXPECT_FALSE(regionOf(it.store("changed = 3")).constant);
  EXPECT_TRUE(regionOf(it.store("own[0] = 1")).framePrivate);
  EXPECT_FALSE(regionOf(it.store("lent[0] = 2")).framePrivate);
  EXPECT_EQ(regionOf(it.store("lent[0] = 2")).owner, it.function("main"));
  EXPECT_THAT(memory.stray, ElementsAre(it.store("0x4000")));
}

Names variablesIn(const Analysed& it, const BitSet& regions) {
  Names names;
  regions.forEach([&](std::uint32_t region) {
    names.insert(
        it.program().variables[it.cfg().memory.regions[memory::RegionId(region)].sample.object].name);
  });
  return names;
}

TEST(ModRef, IncludesCalleesButNotAFunctionsOwnLocals) {
  const Analysed it(R"(int in, out, deep;
    void fill(int *p) { *p = in; }
    void ping(int n);
    void pong(int n) { if (n) ping(n - 1); }
    void ping(int n) { deep = n; pong(n); }
    void outer(void) { int local; fill(&local); out = local; }
    int main(void) { in = 1; outer(); ping(3); })");
  const memory::ModRef effects = memory::computeModRef(it.program(), it.cfg().calls, it.cfg().memory, {}, {});
  // The call goes to a clone of `fill`.
  const ir::FunctionId fill = it.program().nodes[it.store("*p = in")].function;
  EXPECT_THAT(variablesIn(it, effects.modified[fill]), ElementsAre("local"));
  EXPECT_THAT(variablesIn(it, effects.modified[it.function("outer")]), ElementsAre("out"));
  EXPECT_THAT(variablesIn(it, effects.used[it.function("outer")]), ElementsAre("in", "out"));
  EXPECT_THAT(variablesIn(it, effects.modified[it.function("pong")]), ElementsAre("deep"));
}

TEST(ModRef, ASpawnUsesAndAJoinModifiesWhatTheThreadShares) {
  const Analysed it(R"(int result, unshared;
    pthread_t t;
    void *worker(void *unused) { result = 1; unshared = 2; return 0; }
    void start(void) { pthread_create(&t, 0, worker, 0); }
    void finish(void) { pthread_join(t, 0); }
    int main(void) { start(); finish(); return result; })");
  const ir::NodeId spawn = it.node("pthread_create", ir::NodeKind::Spawn);
  const ir::NodeId join = it.node("pthread_join", ir::NodeKind::Join);
  const memory::ModRef effects =
      memory::computeModRef(it.program(), it.cfg().calls, it.cfg().memory, it.cfg().threads.sharedRegions(),
                            {{join, {it.function("worker")}}});
  const auto sharedIn = [&](const BitSet& regions) {
    Names names = variablesIn(it, regions);
    std::erase_if(names, [](const std::string& name) { return name != "result" && name != "unshared"; });
    return names;
  };
  const ir::FunctionId start = it.program().nodes[spawn].function;
  EXPECT_THAT(sharedIn(effects.used[start]), ElementsAre("result"));
  EXPECT_THAT(sharedIn(effects.modified[start]), IsEmpty());
  EXPECT_THAT(sharedIn(effects.modified[it.program().nodes[join].function]), ElementsAre("result"));
}

}  // namespace
}  // namespace weft::testing
