// Aliasing by members and by the classes of pointers.
#include <gmock/gmock.h>

#include "tests/unit/analysed.h"

namespace weft::testing {
namespace {

constexpr const char* kRecords = R"(
  struct job { long id; int state; struct job *next; struct note *note; char *name; };
  struct note { float weight; int level; };
  struct base { short kind; };
  struct derived { struct base base; int more; };
  struct owner { char tag; struct base *base; struct derived *derived; };
  struct wire { double real; };
  struct bits { unsigned low, high; };
  union either { int number; float real; };
  struct job job; struct note note; struct derived derived; struct owner owner; struct wire wire;
  union either either;
  int main(void) {
    return job.state + note.level + derived.base.kind + derived.more + owner.tag + either.number +
           ((struct bits *)&wire)->high + (wire.real > 0);
  })";

/// `name` is as in `job.state`.
ir::FieldId member(const Analysed& it, const std::string& name) {
  const ir::Types& types = it.program().types;
  for (const ir::FieldId id : types.fields.ids()) {
    if (types.records[types.fields[id].parent].name + "." + types.fields[id].name == name) return id;
  }
  throw std::invalid_argument("no member " + name);
}

bool overlap(const Analysed& it, const std::string& one, const std::string& other) {
  return memory::MemberAliasing(it.program()).mayOverlap(member(it, one), member(it, other));
}

bool mix(const Analysed& it, const std::string& one, const std::string& other) {
  const memory::AccessClasses classes(it.program());
  return memory::mayMix(classes.of(member(it, one)), classes.of(member(it, other)));
}

TEST(MemberAliasing, MembersOverlapOnlyByNestingUnionsAndCasts) {
  const Analysed it(kRecords);
  EXPECT_FALSE(overlap(it, "job.state", "note.level"));
  EXPECT_FALSE(overlap(it, "derived.more", "base.kind"));
  EXPECT_FALSE(overlap(it, "bits.low", "bits.high"));
  EXPECT_TRUE(overlap(it, "derived.base", "base.kind"));
  EXPECT_TRUE(overlap(it, "either.number", "either.real"));
  EXPECT_TRUE(overlap(it, "wire.real", "bits.high"));
}

TEST(MemberAliasing, AnExceptionReachesTheMembersAround) {
  const Analysed it(kRecords);
  memory::MemberAliasing aliasing(it.program());
  aliasing.allowOverlap(member(it, "base.kind"), member(it, "note.level"));
  EXPECT_TRUE(aliasing.mayOverlap(member(it, "derived.base"), member(it, "note.level")));
  EXPECT_FALSE(aliasing.mayOverlap(member(it, "derived.more"), member(it, "note.level")));
}

TEST(AccessClasses, PointersMixOnlyIfTheirRecordsDo) {
  const Analysed it(kRecords);
  EXPECT_FALSE(mix(it, "job.next", "job.note"));
  EXPECT_FALSE(mix(it, "job.next", "job.name"));
  EXPECT_FALSE(mix(it, "job.next", "job.id"));
  EXPECT_TRUE(mix(it, "owner.base", "owner.derived"));
}

TEST(MemberAliasing, WithoutStrictAliasingAllMembersMayOverlap) {
  const Analysed it(kRecords, {"-fno-strict-aliasing"});
  EXPECT_TRUE(overlap(it, "job.state", "note.level"));
  EXPECT_TRUE(mix(it, "job.next", "job.note"));
  EXPECT_TRUE(overlap(it, "job.state", "job.id"));
}

}  // namespace
}  // namespace weft::testing
