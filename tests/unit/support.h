#pragma once

#include <filesystem>
#include <set>
#include <string>

#include "api/analysis.h"

namespace weft::testing {

/// A folder that goes when the test is over.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch(Scratch&&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  Scratch& operator=(Scratch&&) = delete;
  ~Scratch();

  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& text) const;
  std::string path(const std::string& name) const { return (folder_ / name).string(); }

 private:
  std::filesystem::path folder_;
};

std::unique_ptr<api::Analysis> analyse(const std::string& text, const std::vector<std::string>& flags = {},
                                       api::Variant variant = api::Variant::Usual);
Program load(const std::string& text, const std::vector<std::string>& flags = {});
std::set<std::uint32_t> linesOf(const Result& result);
inline Place line(std::uint32_t number) { return {.line = number}; }

/// The message of the `Error` that `action` throws, or an empty string.
template <class Action>
std::string errorOf(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace weft::testing
