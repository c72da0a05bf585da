// What the types of a call say about a callee that may turn out to have neither body nor model. The front end
// works it out while it has Clang's types, and `EffectBuilder` uses it after linking.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "ir/program.h"

namespace weft::frontend {

struct Prototype {
  /// The arguments, by position, from which the callee can get a pointer of some type.
  struct Origins {
    /// The argument itself points to that type, into it, or to something that contains it.
    std::vector<std::uint32_t> direct;
    /// The memory that the argument leads to may hold such a pointer.
    std::vector<std::uint32_t> indirect;
  };

  /// The pointers of one type in what an argument points to.
  struct Pointers {
    /// Offsets and sizes. An array that has such pointers is one place.
    std::vector<std::pair<std::int64_t, std::int64_t>> places;
    Origins origins;
    /// They point to numbers, so the callee may move them along their arrays, as a cursor.
    bool advance = false;
  };

  enum Shape : std::uint8_t {
    /// A number that is too narrow for an address. It may be a descriptor or another handle.
    Number,
    /// A pointer to characters, which lead nowhere.
    Text,
    /// A pointer to other numbers.
    Numbers,
    /// A pointer to a struct, a union or a pointer.
    Typed,
    /// A pointer to `void` or to an incomplete type, or an integer that is wide enough to be one.
    Untyped,
  };

  struct Argument {
    Shape shape = Untyped;
    /// The size of what it points to.
    std::int64_t size = 0;
    /// It is the address of a variable or a member, with its own type, so it leads to just `size` bytes.
    bool isSingle = false;
    /// It is an array, or a pointer to pointers, so that `pointers` repeat in each element.
    bool isArray = false;
    std::vector<Pointers> pointers;
  };

  /// One for each of `ir::Call::arguments`.
  std::vector<Argument> arguments;
  Origins result;
  /// The result is a pointer, or can hold one.
  bool returnsAddress = false;
  /// The callee has the attribute `malloc`.
  bool allocates = false;
};

using Prototypes = std::map<ir::CallId, Prototype>;

}  // namespace weft::frontend
