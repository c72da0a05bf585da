#pragma once

#include <optional>
#include <string>
#include <vector>

namespace weft::serve {

/// Pairs the lines that an edit has left as they were, by patience diff. Lines count from 0.
class LineMap {
 public:
  LineMap(const std::vector<std::string>& before, const std::vector<std::string>& after);

  /// None for a line that is changed, gone or new.
  std::optional<std::size_t> toAfter(std::size_t line) const { return find(after_, line); }
  std::optional<std::size_t> toBefore(std::size_t line) const { return find(before_, line); }
  /// Where a line is after the edit, or else where the change that replaced it begins.
  std::size_t nearAfter(std::size_t line) const;

 private:
  using Pairs = std::vector<std::optional<std::size_t>>;

  static std::optional<std::size_t> find(const Pairs& pairs, std::size_t line) {
    return line < pairs.size() ? pairs[line] : std::nullopt;
  }

  Pairs after_;
  Pairs before_;
};

}  // namespace weft::serve
