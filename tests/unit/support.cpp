#include "tests/unit/support.h"

#include <cstdlib>
#include <fstream>

namespace weft::testing {

Scratch::Scratch() {
  std::string pattern = (std::filesystem::temp_directory_path() / "weft-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no scratch folder");
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& text) const {
  std::ofstream(path(name), std::ios::binary) << text;
  return path(name);
}

std::unique_ptr<api::Analysis> analyse(const std::string& text, const std::vector<std::string>& flags,
                                       api::Variant variant) {
  const Scratch scratch;
  return std::make_unique<api::Analysis>(Input{.files = {scratch.write("test.c", text)}, .flags = flags},
                                         variant);
}

Program load(const std::string& text, const std::vector<std::string>& flags) {
  const Scratch scratch;
  return Program({.files = {scratch.write("test.c", text)}, .flags = flags});
}

std::set<std::uint32_t> linesOf(const Result& result) {
  std::set<std::uint32_t> lines;
  for (const Line& it : result.lines) lines.insert(it.location.line);
  return lines;
}

}  // namespace weft::testing
