// The memory of a replay: a term for each byte, at the addresses that the machine uses.
#pragma once

#include "machine/layout.h"
#include "verify/path.h"

namespace weft::verify {

class SymbolicMemory {
 public:
  /// Byte `index` of a term.
  struct Byte {
    TermId term;
    unsigned index = 0;
    bool operator==(const Byte&) const = default;
  };

  SymbolicMemory(const machine::Layout& layout, Path& path)
      : layout_(&layout), header_(&layout.header()), path_(&path) {}

  std::uint64_t localAt(std::size_t thread, std::uint64_t index) const;
  bool isValid(std::uint64_t address) const;
  /// The start and the end of the object at an address. They are equal if there is none.
  std::pair<std::uint64_t, std::uint64_t> objectAt(std::uint64_t address) const;

  TermId load(std::uint64_t address, unsigned size);
  void store(std::uint64_t address, unsigned size, TermId value);
  void copy(std::uint64_t to, std::uint64_t from, std::uint64_t size);
  void fill(std::uint64_t address, TermId byte, std::uint64_t size);
  void clear(std::uint64_t begin, std::uint64_t end) {
    bytes_.erase(bytes_.lower_bound(begin), bytes_.lower_bound(end));
  }

  /// 0 if the thread's arena is full.
  std::uint64_t allocate(std::size_t thread, TermId size, bool zeroed);
  /// None if no block starts there.
  TermId sizeOf(std::uint64_t block) const;
  /// Gives the end of the block's regions.
  std::uint64_t release(std::uint64_t block);

  /// The condition that all is as it was in a copy of this memory.
  TermId equals(SymbolicMemory earlier);

 private:
  struct Block {
    std::uint64_t end = 0;
    TermId size;
    bool isZeroed = false;
  };

  const Block* blockAt(std::uint64_t address) const;
  /// None if it may have any value.
  std::optional<std::uint8_t> firstValueAt(std::uint64_t address) const;
  Byte byteAt(std::uint64_t address);
  TermId termOf(const Byte& byte) const;

  const machine::Layout* layout_;
  const vm_header* header_;
  Path* path_;
  std::map<std::uint64_t, Byte> bytes_;
  std::map<std::uint64_t, Block> blocks_;
};

}  // namespace weft::verify
