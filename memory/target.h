// Abstract locations, as an object, a strided interval of byte offsets, and the member that is meant. With
// offsets, a pointer keeps its place through casts, unions and `container_of`.
#pragma once

#include <cstdint>
#include <optional>
#include <tuple>

#include "ir/expression.h"

namespace weft::memory {

/// An offset or width with no bound. It exceeds any real object, and sums of a few cannot overflow.
constexpr std::int64_t kEndless = std::int64_t{1} << 48U;

/// The bytes [p, p + width) of an object, for each p of first, first + stride, ... up to last.
struct Span {
  ir::VariableId object;
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::int64_t stride = 0;
  std::int64_t width = kEndless;

  bool isExact() const { return stride == 0 && width < kEndless; }
  /// For two spans of one object.
  bool overlaps(const Span& other) const;
  auto fields() const { return std::tie(object, first, last, stride, width); }
  bool operator==(const Span&) const = default;
};

/// The addresses first, first + stride, ... up to last in an object.
struct Target {
  /// What is known of the array that the pointer is in. Arithmetic does not leave it.
  enum Bounds : std::uint8_t {
    None,
    /// The array starts `back` bytes before each address, and ends `room` bytes after it.
    Around,
    /// The array is the bytes from `first` to `last`, as after `s.a + i`.
    Confined,
    /// There is an array of `room` bytes at each address, and the pointer may be anywhere in one, as after
    /// `s[i].a + j`. `back` is 1 if it moves by bytes.
    Spread,
    /// The pointer is anywhere from byte `first` on, in what a block has behind its header.
    Tail,
  };

  ir::VariableId object;
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::int64_t stride = 0;
  std::int64_t back = 0;
  std::int64_t room = 0;
  Bounds bounds = None;
  /// The pointer is to the start of an array that is the first member of a struct.
  bool startsStruct = false;

  /// The member that the pointer leads to, or to an element of; none if that is unknown. The operations below
  /// do not keep it up to date: `MemberAliasing` says what it becomes.
  ir::FieldId field;
  /// While a pointer is being copied as plain bytes: where it came from. See `MemberAliasing::stampOf`.
  std::uint32_t storedAs = 0;

  static Target anywhereIn(ir::VariableId object, ir::FieldId field = {}) {
    return {.object = object, .last = kEndless, .stride = 1, .field = field};
  }

  /// Whether it has moved by an unknown number of bytes inside an array. If it is then used as a wider type,
  /// the program may have computed the address of another member, such as a header, so the bound is given up.
  bool isByteCursor() const { return (bounds == Confined && stride == 1) || (bounds == Spread && back == 1); }
  bool isAtStart() const { return bounds == Around && back == 0; }
  /// The target plus a member's offset. Nothing if that is past the end of an object of `objectSize` bytes,
  /// where 0 is unknown.
  std::optional<Target> moved(std::int64_t bytes, std::int64_t objectSize) const;
  /// The target plus a constant index, in bytes. Unlike `moved`, it keeps the array's bounds while it stays
  /// inside.
  Target stepped(std::int64_t bytes, std::int64_t objectSize) const;
  /// `arraySize` is as in `ir::Op::Decay`.
  Target decayed(std::int64_t arraySize) const;
  /// With no bound on an array. A pointer behind a header stays there.
  Target loosened() const { return bounds == Tail ? *this : decayed(0); }
  /// Moved out of the header of `size` bytes that it points to, in either direction.
  Target pastHeader(std::int64_t size) const;
  /// Moved by any multiple of `scale`.
  Target indexed(std::int64_t scale) const;
  /// What an access of `size` bytes touches; 0 runs to the end of the array or object. So does
  /// `ir::kRunTimeSize`, but from the first member of a struct it may take in the other members too.
  Span accessed(std::int64_t size) const;

  auto fields() const {
    return std::tie(object, first, last, stride, back, room, bounds, startsStruct, field, storedAs);
  }
  bool operator==(const Target&) const = default;
};

}  // namespace weft::memory
