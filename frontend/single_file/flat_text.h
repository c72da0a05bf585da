// C text with the project's headers and macros expanded, and the system's left as they are written. See
// docs/design/single-file.md.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace weft::frontend {

struct FlatLine {
  std::string text;
  /// Where the user wrote it.
  std::string path;
  std::uint32_t line = 0;
  /// The macros of the system that the line names, and that are to be expanded.
  std::vector<std::string> macros;
  /// A directive that sets the preprocessor up, and so stays if the code around it goes.
  bool isSetup = false;
};

struct FlatText {
  std::vector<FlatLine> lines;
  /// Each macro that a header of the system defines at some time.
  std::set<std::string> systemMacros;
  /// The project's feature test macros, such as `_GNU_SOURCE`, with their values. They must come first.
  std::map<std::string, std::string> features;
  /// The project's text asks which compiler reads it.
  bool asksForCompiler = false;
};

std::string joinLines(const std::vector<FlatLine>& lines);

/// The lines that define feature test macros, unless the compiler's flags have.
std::vector<FlatLine> definitionsOf(const std::map<std::string, std::string>& features);

/// Hides each of `macros` from the lines that have its name as a plain identifier.
std::vector<FlatLine> shielded(std::vector<FlatLine> lines, const std::set<std::string>& macros);

}  // namespace weft::frontend
