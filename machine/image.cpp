#include "machine/image.h"

#include <cstring>

#include "machine/capacity.h"

namespace weft::machine {
namespace {

/// A judgement: it fits a laptop.
constexpr std::uint32_t kDefaultMegabytes = 4096;
/// More than an arena has regions for.
constexpr std::uint32_t kMostBlocks = 4096;

template <class Item>
void appendWords(std::vector<std::uint32_t>& words, std::span<const Item> items) {
  const std::size_t at = words.size();
  words.resize(at + (items.size_bytes() / sizeof(std::uint32_t)));
  if (!items.empty()) std::memcpy(&words[at], items.data(), items.size_bytes());
}

}  // namespace

vm_header headerFor(const Layout& layout, const Code& code, const Property& property, const Bounds& bounds) {
  vm_header header = layout.header();
  const ir::FunctionId start = layout.program().start;
  header.atoms = code.atoms;
  header.options = (property.races ? VM_FINDS_RACES : 0U);
  header.most_threads =
      1 + estimate(code, start, VM_SPAWN, bounds.threads, bounds.countsLoops, VM_MOST_THREADS - 1);
  header.most_blocks = estimate(code, start, VM_ALLOCATE, bounds.blocks, bounds.countsLoops, kMostBlocks);
  header.megabytes = kDefaultMegabytes;
  header.lowest_input = bounds.lowestInput;
  header.highest_input = bounds.highestInput;
  return header;
}

std::vector<std::uint32_t> imageOf(const Layout& layout, const Code& code, vm_header header,
                                   const std::vector<std::uint64_t>& conflicts) {
  std::vector<vm_static_page> pages;
  for (const auto& [index, page] : layout.pages()) pages.push_back(page);
  std::vector<std::uint32_t> words(sizeof header / sizeof(std::uint32_t));
  const auto append = [&](const auto& table) {
    appendWords(words, std::span(table));
    return static_cast<std::uint32_t>(table.size());
  };
  header.instructions = append(code.instructions);
  header.functions = append(code.functions);
  header.lists = append(code.lists);
  header.constants = append(code.constants);
  header.pages = append(pages);
  header.objects = append(layout.objects());
  header.conflicts = append(conflicts);
  std::memcpy(words.data(), &header, sizeof header);
  return words;
}

}  // namespace weft::machine
