#include "cache/identity.h"

#include <fmt/format.h>
#include <link.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <span>

#include "cache/file_log.h"

namespace weft::cache {
namespace {

constexpr std::array kLibraries{"libz3", "libclang", "libLLVM"};
constexpr std::array kVariables{"CPATH", "C_INCLUDE_PATH", "COMPILER_PATH", "SDKROOT", "SOURCE_DATE_EPOCH"};

using Segment = ElfW(Phdr);

/// The hash of a program or library that the linker has put into it; empty if there is none.
std::string_view buildIdOf(const dl_phdr_info& object) {
  for (const Segment& segment : std::span(object.dlpi_phdr, object.dlpi_phnum)) {
    if (segment.p_type != PT_NOTE) continue;
    const std::string_view notes(reinterpret_cast<const char*>(object.dlpi_addr + segment.p_vaddr),
                                 segment.p_memsz);
    const std::size_t unit = std::max<std::size_t>(segment.p_align, 4);
    const auto aligned = [&](std::size_t offset) { return (offset + unit - 1) / unit * unit; };
    ElfW(Nhdr) note{};
    for (std::size_t at = 0; at + sizeof note <= notes.size();) {
      std::memcpy(&note, &notes[at], sizeof note);
      const std::size_t value = aligned(at + sizeof note + note.n_namesz);
      if (note.n_type == NT_GNU_BUILD_ID) return notes.substr(value, note.n_descsz);
      at = aligned(value + note.n_descsz);
    }
  }
  return {};
}

bool holdsWeft(const dl_phdr_info& object) {
  const auto address = reinterpret_cast<std::uintptr_t>(&holdsWeft);
  return std::ranges::any_of(std::span(object.dlpi_phdr, object.dlpi_phnum), [&](const Segment& segment) {
    return segment.p_type == PT_LOAD && address - object.dlpi_addr - segment.p_vaddr < segment.p_memsz;
  });
}

int addObject(dl_phdr_info* object, std::size_t /*size*/, void* identity) {
  const std::string path = object->dlpi_name;
  if (!holdsWeft(*object) && std::ranges::none_of(kLibraries, [&](const char* name) {
        return path.find(name) != std::string::npos;
      }))
    return 0;
  std::string id(buildIdOf(*object));
  if (id.empty()) id = contentsOf(path.empty() ? "/proc/self/exe" : path).value_or("");
  *static_cast<std::string*>(identity) += digestOf(id).hex();
  return 0;
}

}  // namespace

std::string identityOfTools() {
  std::string identity;
  dl_iterate_phdr(addObject, &identity);
  for (const char* name : kVariables) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing sets the environment
    if (const char* value = std::getenv(name)) identity += fmt::format("{}={}{}", name, value, '\0');
  }
  return identity;
}

}  // namespace weft::cache
