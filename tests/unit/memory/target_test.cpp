// Compares the arithmetic on strided addresses with enumeration of the addresses.
#include "memory/target.h"

#include <gtest/gtest.h>

#include <bitset>

#include "ir/program.h"

namespace weft::testing {
namespace {

using memory::Span;
using memory::Target;

/// Enumeration stops here. Every bounded span of these tests ends earlier.
constexpr std::int64_t kObjectSize = 96;
using Bytes = std::bitset<kObjectSize>;

Bytes interval(std::int64_t first, std::int64_t width) {
  Bytes bytes;
  for (std::int64_t at = first; at < std::min(first + width, kObjectSize); ++at) bytes.set(at);
  return bytes;
}

Bytes bytesOf(const Span& span) {
  Bytes bytes = interval(span.first, span.width);
  for (std::int64_t at = span.first; span.stride > 0 && at <= std::min(span.last, kObjectSize);
       at += span.stride)
    bytes |= interval(at, span.width);
  return bytes;
}

Target pointerAt(std::int64_t offset) { return {.first = offset, .last = offset}; }

std::vector<Span> smallSpans() {
  std::vector<Span> spans;
  for (std::int64_t first = 0; first < 9; ++first) {
    for (const std::int64_t width : {1, 2, 3, 4, 8}) {
      spans.push_back({{}, first, first, 0, width});
      for (const std::int64_t stride : {1, 2, 4, 6, 8}) {
        for (const std::int64_t last : {first + stride, first + (3 * stride), memory::kEndless})
          spans.push_back({{}, first, last, stride, width});
      }
    }
    spans.push_back({.first = first, .last = first});
  }
  return spans;
}

/// Two different strides are compared by their greatest common divisor, which may see a false overlap.
TEST(Span, MissesNoOverlapAndIsExactUnlessStridesDiffer) {
  const std::vector<Span> spans = smallSpans();
  std::vector<Bytes> bytes;
  std::ranges::transform(spans, std::back_inserter(bytes), bytesOf);
  for (std::size_t one = 0; one < spans.size(); ++one) {
    for (std::size_t other = 0; other < spans.size(); ++other) {
      const bool overlap = (bytes[one] & bytes[other]).any();
      const bool exact =
          spans[one].stride == 0 || spans[other].stride == 0 || spans[one].stride == spans[other].stride;
      if (!overlap && !exact) continue;
      ASSERT_EQ(spans[one].overlaps(spans[other]), overlap)
          << ::testing::PrintToString(std::pair(spans[one].fields(), spans[other].fields()));
    }
  }
}

TEST(Target, AConstantOffsetIsExactInsideTheObject) {
  EXPECT_EQ(pointerAt(8).moved(-8, 16), pointerAt(0));
  EXPECT_EQ(pointerAt(8).moved(8, 16), pointerAt(16));
  EXPECT_EQ(pointerAt(8).moved(9, 16), std::nullopt);
  EXPECT_EQ(pointerAt(8).moved(9, 0), pointerAt(17));
  EXPECT_EQ(pointerAt(8).moved(-9, 16), Target::anywhereIn({}));
  EXPECT_EQ(pointerAt(8).moved(INT64_MAX, 0), Target::anywhereIn({}));
}

TEST(Target, AByteIndexStaysInItsArrayUntilItIsUsedAsAnotherType) {
  const Target cursor = pointerAt(4).decayed(3).indexed(1);
  EXPECT_EQ(bytesOf(cursor.accessed(1)), Bytes(0b1110000));
  EXPECT_TRUE(bytesOf(cursor.accessed(4)).all());
  EXPECT_EQ(cursor.moved(0, kObjectSize), Target::anywhereIn({}));
}

/// `(array + start)[i].member`, for an array inside a struct.
TEST(Target, AVariableIndexReachesOneMemberOfEachElementAndNothingElse) {
  for (const std::int64_t offset : {0, 4, 10}) {
    for (const std::int64_t size : {2, 4, 12}) {
      for (std::int64_t count = 1; count <= 4; ++count) {
        const Target array = pointerAt(offset).decayed(count * size);
        for (std::int64_t member = 0; member < size; ++member) {
          Bytes expected;
          for (std::int64_t index = 0; index < count; ++index) expected.set(offset + (index * size) + member);
          for (std::int64_t start = 0; start <= count; ++start) {
            const Target element = array.stepped(start * size, kObjectSize).indexed(size);
            ASSERT_EQ(bytesOf(element.moved(member, kObjectSize).value().accessed(1)), expected)
                << offset << ' ' << size << ' ' << count << ' ' << member << ' ' << start;
          }
        }
      }
    }
  }
}

/// `rows[i].cells[j]`, in `struct { int key; short cells[4]; int tail; } rows[3]`.
TEST(Target, TwoVariableIndicesStayInTheInnerArrays) {
  const Target cells = pointerAt(0).decayed(48).indexed(16).moved(4, 48).value().decayed(8);
  EXPECT_EQ(bytesOf(cells.indexed(2).accessed(2)), interval(4, 8) | interval(20, 8) | interval(36, 8));
}

TEST(Target, WithoutAnArrayAnIndexKeepsOnlyTheAlignment) {
  for (std::int64_t offset = 0; offset < 20; ++offset) {
    for (std::int64_t scale = 1; scale < 10; ++scale) {
      Bytes expected;
      for (std::int64_t at = 0; at < kObjectSize; ++at) expected[at] = (at - offset) % scale == 0;
      ASSERT_EQ(bytesOf(pointerAt(offset).indexed(scale).accessed(1)), expected) << offset << ' ' << scale;
    }
  }
}

TEST(Target, AnAccessOfUnknownSizeEndsWithTheArrayUnlessThatStartsAStruct) {
  const Bytes rest = interval(8, kObjectSize);
  EXPECT_EQ(bytesOf(pointerAt(8).accessed(0)), rest);
  EXPECT_EQ(bytesOf(pointerAt(8).decayed(16).accessed(ir::kRunTimeSize)), interval(8, 16));
  EXPECT_EQ(bytesOf(pointerAt(8).decayed(-16).accessed(0)), interval(8, 16));
  EXPECT_EQ(bytesOf(pointerAt(8).decayed(-16).accessed(ir::kRunTimeSize)), rest);
}

}  // namespace
}  // namespace weft::testing
