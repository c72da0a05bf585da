// The program as text: files, and the statements that a reduction keeps or blanks.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "support/id.h"

namespace weft::source {

using FileId = Id<struct FileTag>;
using StatementId = Id<struct StatementTag>;
using SymbolId = Id<struct SymbolTag>;

enum class Encoding : std::uint8_t { Bytes, Utf8WithMark, Utf16Little, Utf16Big };

struct File {
  /// As the user gave it.
  std::string path;
  /// Without a byte-order mark, and converted to UTF-8 if it was UTF-16.
  std::string text;
  Encoding encoding = Encoding::Bytes;
  bool isInput = false;
  /// An included file is never edited, even if it is an input too.
  bool isIncluded = false;
  bool isSystem = false;
  std::vector<std::uint32_t> lineStarts;

  void indexLines();
  /// Lines count from 1, and ignore `#line`.
  std::uint32_t lineOf(std::uint32_t offset) const;
  std::uint32_t lineCount() const { return static_cast<std::uint32_t>(lineStarts.size()); }
  /// Without the line's end.
  std::string_view line(std::uint32_t number) const;
};

/// Byte offsets, half open.
struct Range {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  bool empty() const { return begin >= end; }
  bool contains(std::uint32_t offset) const { return offset >= begin && offset < end; }
};

/// A statement that is not kept does nothing, and a test that is not kept reads as `0`. The `skip`
/// edges of the nodes say where control then goes.
enum class StatementKind : std::uint8_t {
  /// A function definition. `head` is its closing brace.
  Function,
  Block,
  /// Kept or blanked as one: an expression statement, or whatever a macro expands to.
  Simple,
  /// `goto`, `break` or `continue`.
  Jump,
  Return,
  /// For these three, `head` is the condition.
  If,
  Loop,
  Switch,
  /// For these two, `head` runs to the colon.
  Case,
  Label,
  /// The first or third expression of a `for`.
  Clause,
  /// An argument or a returned value, which can be replaced by zero.
  Value,
  /// Specifiers and declarators, to the semicolon.
  Declaration,
  /// One declared name. It stays while its symbol is mentioned.
  Declarator,
  /// From the `=` of a declarator.
  Initialiser,
  /// An OpenMP directive with its block. `head` is the pragma.
  Directive,
};

struct Statement {
  StatementKind kind = StatementKind::Simple;
  FileId file;
  Range range;
  /// The text that is the statement's own, without nested statements.
  Range head;
  /// The `else` keyword of an `If`.
  Range elseKeyword;
  /// Always has a lower id.
  StatementId parent;
  /// What a `Function` or `Declarator` declares.
  SymbolId symbol;
  /// Must be kept if this one or anything inside it is, for the text to stay valid.
  std::vector<StatementId> companions;
  /// The label that a `goto` names, or whose address is taken here.
  std::vector<StatementId> labels;
  /// The variables and functions that the statement's own text names.
  std::vector<SymbolId> mentions;
  /// For a `Function` or `Value`: a C expression for zero in its type; empty for `void`.
  std::string zero;
  /// It does something when it runs, and so counts as a statement in results.
  bool executable = false;
  /// A `Function` that cannot be edited, a `Declaration` that cannot go, or a `Declarator` that
  /// cannot go on its own.
  bool fixed = false;
  /// A `Function` that a model stands in for: its text stays as it is.
  bool modelled = false;
};

/// A variable or function of the source, across all its declarations.
struct Symbol {
  std::string name;
  bool external = false;
  /// Named by text that always stays, or used by the linker.
  bool pinned = false;
};

struct Source {
  Table<FileId, File> files;
  Table<StatementId, Statement> statements;
  Table<SymbolId, Symbol> symbols;
  /// The real paths of the included files that are not the system's.
  std::vector<std::string> headers;
  /// The enumerators of file scope outside the system's headers, for formulas to name.
  std::map<std::string, std::int64_t> constants;

  /// The first and last line of a statement's own text.
  std::uint32_t lineOf(StatementId id) const;
  std::uint32_t lastLineOf(StatementId id) const;
  /// `file:line`.
  std::string placeOf(StatementId id) const;
  /// The statement that a `Value` is part of; any other statement itself.
  StatementId whole(StatementId id) const;
  /// The enclosing `Function`, or none.
  StatementId functionOf(StatementId id) const;
  /// The text of the lvalue that `spelling` marks in the file of a statement; empty if there is none.
  std::string spell(StatementId statement, Range spelling) const;
  bool isEditable(StatementId function) const;
};

}  // namespace weft::source
