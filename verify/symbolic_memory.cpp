#include "verify/symbolic_memory.h"

namespace weft::verify {

using ir::Op;

std::uint64_t SymbolicMemory::localAt(std::size_t thread, std::uint64_t index) const {
  return (std::uint64_t{thread + 1} << header_->arena_bits) + (index << header_->local_bits);
}

const SymbolicMemory::Block* SymbolicMemory::blockAt(std::uint64_t address) const {
  const auto after = blocks_.upper_bound(address);
  return after != blocks_.begin() && address < std::prev(after)->second.end ? &std::prev(after)->second
                                                                            : nullptr;
}

bool SymbolicMemory::isValid(std::uint64_t address) const {
  if (address >> header_->arena_bits == 0) return address >= VM_FIRST_STATIC && layout_->objectAt(address);
  const bool isInStack =
      (address >> (header_->arena_bits - 2)) % 4 == 0 && address >> header_->arena_bits <= VM_MOST_THREADS;
  return isInStack || blockAt(address) != nullptr;
}

std::pair<std::uint64_t, std::uint64_t> SymbolicMemory::objectAt(std::uint64_t address) const {
  if (!isValid(address)) return {};
  if (const Block* block = blockAt(address)) {
    const std::uint64_t begin = std::prev(blocks_.upper_bound(address))->first;
    return {begin, begin + path_->constantOf(block->size).value_or(std::uint64_t{1} << header_->local_bits)};
  }
  if (const ir::VariableId global = layout_->objectAt(address))
    return {layout_->addressOf(global), layout_->addressOf(global) + layout_->sizeOf(global)};
  const std::uint64_t local = address >> header_->local_bits;
  return {local << header_->local_bits, (local + 1) << header_->local_bits};
}

std::optional<std::uint8_t> SymbolicMemory::firstValueAt(std::uint64_t address) const {
  if (address >> header_->arena_bits == 0) {
    const auto page =
        layout_->pages().find(static_cast<std::uint32_t>((address - VM_FIRST_STATIC) / VM_PAGE));
    if (page == layout_->pages().end()) return 0;
    return std::span(page->second.unknown)[address % VM_PAGE] != 0
               ? std::nullopt
               : std::optional(std::span(page->second.bytes)[address % VM_PAGE]);
  }
  const Block* block = blockAt(address);
  const bool isZero = block != nullptr
                          ? block->isZeroed
                          : address < localAt((address >> header_->arena_bits) - 1, header_->thread_locals);
  return isZero ? std::optional<std::uint8_t>(0) : std::nullopt;
}

SymbolicMemory::Byte SymbolicMemory::byteAt(std::uint64_t address) {
  if (const auto found = bytes_.find(address); found != bytes_.end()) return found->second;
  if (const auto first = firstValueAt(address)) return {path_->number(8, *first)};
  // A static object has one real value, even where that is not known.
  return bytes_[address] = {layout_->objectAt(address) ? path_->unknown(8, {}) : path_->input(8, {})};
}

TermId SymbolicMemory::termOf(const Byte& byte) const {
  solver::Terms& terms = path_->terms();
  const ir::Type type = terms[byte.term].type;
  return terms.cast({ir::Type::Unsigned, 8},
                    byte.index == 0
                        ? byte.term
                        : terms.make(Op::ShiftRight, type, byte.term, terms.constant(type, 8L * byte.index)));
}

TermId SymbolicMemory::load(std::uint64_t address, unsigned size) {
  solver::Terms& terms = path_->terms();
  const ir::Type type{ir::Type::Unsigned, static_cast<std::uint8_t>(8 * size)};
  const Byte first = byteAt(address);
  bool isWhole = true;
  for (unsigned index = 0; index < size; ++index)
    isWhole &= byteAt(address + index) == Byte{first.term, index};
  if (isWhole) return terms.cast(type, first.term);
  TermId value = terms.cast(type, termOf(first));
  for (unsigned index = 1; index < size; ++index) {
    const TermId part = terms.cast(type, termOf(byteAt(address + index)));
    value = terms.make(Op::Or, type, value,
                       terms.make(Op::ShiftLeft, type, part, terms.constant(type, 8L * index)));
  }
  return value;
}

void SymbolicMemory::store(std::uint64_t address, unsigned size, TermId value) {
  for (unsigned index = 0; index < size; ++index) bytes_[address + index] = {value, index};
}

void SymbolicMemory::copy(std::uint64_t to, std::uint64_t from, std::uint64_t size) {
  std::vector<Byte> copied;
  for (std::uint64_t index = 0; index < size; ++index) copied.push_back(byteAt(from + index));
  for (const Byte& byte : copied) bytes_[to++] = byte;
}

void SymbolicMemory::fill(std::uint64_t address, TermId byte, std::uint64_t size) {
  if (const auto block = blocks_.find(address); block != blocks_.end() && path_->constantOf(byte) == 0 &&
                                                path_->constantOf(block->second.size) == size) {
    block->second.isZeroed = true;
    clear(address, block->second.end);
    return;
  }
  for (std::uint64_t index = 0; index < size; ++index) bytes_[address + index] = {byte};
}

std::uint64_t SymbolicMemory::allocate(std::size_t thread, TermId size, bool zeroed) {
  const std::uint64_t regions =
      ((std::clamp<std::uint64_t>(path_->constantOf(size).value_or(1), 1, INT32_MAX) - 1) >>
       header_->region_bits) +
      1;
  const std::uint64_t bytes = regions << header_->region_bits;
  std::uint64_t address = localAt(thread, 0) + (std::uint64_t{1} << (header_->arena_bits - 2));
  for (auto next = blocks_.lower_bound(address); next != blocks_.end() && next->first < address + bytes;
       ++next)
    address = next->second.end;
  if (address + bytes > localAt(thread + 1, 0)) return 0;
  blocks_[address] = {address + bytes, size, zeroed};
  return address;
}

TermId SymbolicMemory::sizeOf(std::uint64_t block) const {
  return blocks_.contains(block) ? blocks_.at(block).size : TermId();
}

std::uint64_t SymbolicMemory::release(std::uint64_t block) {
  const std::uint64_t end = blocks_.extract(block).mapped().end;
  clear(block, end);
  return end;
}

TermId SymbolicMemory::equals(SymbolicMemory earlier) {
  solver::Terms& terms = path_->terms();
  TermId same = terms.truth(true);
  for (const auto& [address, byte] : bytes_) {
    if (earlier.firstValueAt(address)) earlier.bytes_.emplace(address, earlier.byteAt(address));
  }
  for (const auto& [address, byte] : earlier.bytes_) {
    if (bytes_.contains(address) || firstValueAt(address))
      same = terms.both(same, terms.make(Op::Equal, solver::kBool, termOf(byte), termOf(byteAt(address))));
  }
  return same;
}

}  // namespace weft::verify
