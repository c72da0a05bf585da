// What the parts of the text format share.
#pragma once

#include "report/formats.h"

namespace weft::report {

/// Replaces control characters, so that source text cannot send escape sequences to the terminal.
std::string printable(std::string text);
/// With commas between them; a dash if there is none.
std::string listed(const std::vector<std::string>& names);

class Console {
 public:
  static constexpr const char* kBold = "1";
  static constexpr const char* kFaint = "2";
  static constexpr const char* kGreen = "1;32";
  static constexpr const char* kYellow = "33";
  static constexpr const char* kCyan = "36";

  Console(const Result& result, bool colour) : quoted_(&result), colour_(colour) {}

  std::string paint(const char* style, const std::string& text) const;
  /// A place and its line.
  std::string quote(const Location& location) const;
  /// The first row is the head. A row of one cell is a heading for those below it.
  std::string table(const std::vector<std::vector<std::string>>& rows) const;

 private:
  const Result* quoted_;
  bool colour_;
};

std::string explanationsAsText(const Console& console, const Result& result);
std::string threadsAsText(const Console& console, const Result& result);

}  // namespace weft::report
