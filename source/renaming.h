// The names that `--single-file` gives to different things of one name.
#pragma once

#include <string>
#include <string_view>

namespace weft::source {

constexpr std::string_view kRenamingMark = "__weft";

/// For thing `number` of that name. Thing 0 keeps it.
inline std::string renamed(std::string name, std::size_t number) {
  return number == 0 ? name : name.append(kRenamingMark).append(std::to_string(number + 1));
}

/// The name that the user wrote.
inline std::string originalName(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  const bool isRenamed = stem.size() < name.size() && stem.ends_with(kRenamingMark);
  return std::string(isRenamed ? stem.substr(0, stem.size() - kRenamingMark.size()) : name);
}

}  // namespace weft::source
