// The program as text: its files, and the tree of statements that a reduction keeps or blanks (overwrites
// with spaces). IR nodes point into this tree. See docs/design/source-and-ir.md.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "support/id.h"

namespace weft::source {

using FileId = Id<struct FileTag>;
using StatementId = Id<struct StatementTag>;
using SymbolId = Id<struct SymbolTag>;

enum class Encoding : std::uint8_t { Bytes, Utf8WithMark, Utf16Little, Utf16Big };

/// A line of a file that the user wrote.
struct Origin {
  FileId file;
  std::uint32_t line = 0;

  auto operator<=>(const Origin&) const = default;
};

struct File {
  /// The path as the user gave it.
  std::string path;
  /// Without a byte-order mark, and converted to UTF-8 if it was UTF-16.
  std::string text;
  Encoding encoding = Encoding::Bytes;
  /// The file is a translation unit of the program, so a reduction writes a copy of it.
  bool isInput = false;
  /// An included file is never edited, even if it is an input too.
  bool isIncluded = false;
  bool isSystem = false;
  /// It was named by the user, and is now part of the translation unit that `--single-file` puts together.
  bool isMerged = false;
  std::vector<std::uint32_t> lineStarts;
  /// Only for the translation unit that `--single-file` puts together: where each of its lines comes from.
  std::vector<Origin> origins;

  void indexLines();
  /// Lines count from 1, and ignore `#line`.
  std::uint32_t lineOf(std::uint32_t offset) const;
  std::uint32_t lineCount() const { return static_cast<std::uint32_t>(lineStarts.size()); }
  /// The text of a line, without its line end.
  std::string_view line(std::uint32_t number) const;
};

/// Byte offsets, half open.
struct Range {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  bool empty() const { return begin >= end; }
  bool contains(std::uint32_t offset) const { return offset >= begin && offset < end; }
};

/// The kinds of text that a reduction can remove separately. A statement that is not kept does nothing, and a
/// test that is not kept becomes `0`. `ir::Node::skip` says where control then goes.
enum class StatementKind : std::uint8_t {
  /// A function definition. `head` is its closing brace.
  Function,
  Block,
  /// Kept or blanked as one: an expression statement, or whatever a macro expands to.
  Simple,
  /// `goto`, `break` or `continue`.
  Jump,
  Return,
  /// For `If`, `Loop` and `Switch`, `head` is the condition.
  If,
  Loop,
  Switch,
  /// For `Case` and `Label`, `head` is the label up to its colon.
  Case,
  Label,
  /// The first or third expression of a `for`.
  Clause,
  /// An argument or a returned value, which can be replaced by zero; or a number that can be cut off.
  Value,
  /// A whole declaration, from its specifiers to its semicolon.
  Declaration,
  /// One declared name. It stays while its symbol is mentioned.
  Declarator,
  /// The initialiser of a local, from its `=` on. It can go while the declarator stays.
  Initialiser,
  /// An OpenMP directive with its block. `head` is the pragma.
  Directive,
};

/// The C type of a number that an abstraction may replace by a nondeterministic one.
enum class ChoiceType : std::uint8_t {
  None,
  Bool,
  Char,
  UnsignedChar,
  Short,
  UnsignedShort,
  Int,
  UnsignedInt,
  Long,
  UnsignedLong,
  LongLong,
  UnsignedLongLong,
  Float,
  Double,
};

struct Statement {
  StatementKind kind = StatementKind::Simple;
  FileId file;
  Range range;
  /// The text that is the statement's own, without nested statements.
  Range head;
  /// The `else` keyword of an `If`.
  Range elseKeyword;
  /// The enclosing statement, which always has a lower id. None at file scope.
  StatementId parent;
  /// What a `Function` or `Declarator` declares.
  SymbolId symbol;
  /// The statements that must be kept if this one or anything inside it is, for the text to stay valid. For
  /// example, a `case` needs its `switch`.
  std::vector<StatementId> companions;
  /// The labels that this statement jumps to. A `Function` lists those whose address is taken in it.
  std::vector<StatementId> labels;
  /// The variables and functions that the statement's own text names.
  std::vector<SymbolId> mentions;
  /// For a `Function` or `Value`: a C expression for zero in its type; empty for `void`, and for a `Value`
  /// that can only be cut off.
  std::string zero;
  /// For a `Function`: a list of zeros that it can be called with after its definition, if C can write them.
  std::optional<std::string> zeroArguments;
  /// Set only for a `Value`, and only with `CompileJob::outlinesNumbers`.
  ChoiceType choiceType = ChoiceType::None;
  /// The statement does something at run time. Only such statements are counted in results.
  bool executable = false;
  /// A `Function` that cannot be edited, a `Declaration` that cannot go, a `Declarator` that cannot go on its
  /// own, or a test whose condition holds statements.
  bool fixed = false;
  /// A `Function` whose body is not analysed, because a library model or another definition of its name
  /// replaces it. Its text is not edited.
  bool modelled = false;
  /// The body of a modelled function leads to it. A `Function` is then not edited either.
  bool servesModelled = false;
};

/// A variable or function of the source, across all its declarations.
struct Symbol {
  std::string name;
  bool external = false;
  /// Its declarations stay in every reduction: text that always stays names it, or the linker uses it.
  bool pinned = false;
};

struct Source {
  Table<FileId, File> files;
  Table<StatementId, Statement> statements;
  Table<SymbolId, Symbol> symbols;
  /// The real paths of the included files that are not the system's.
  std::vector<std::string> headers;
  /// The values of the file-scope enumerators outside system headers, which LTL formulas may name.
  std::map<std::string, std::int64_t> constants;
  /// The uses of `assert` that `NDEBUG` has compiled out.
  std::vector<Origin> disabledAssertions;
  /// The program's own names that contain `nondet_`, and so may be those of choices. Each has the canonical
  /// result type of a function that is only declared; for anything else, such as a macro, that is empty.
  std::set<std::pair<std::string, std::string>> choiceNames;

  /// The file that the user wrote a statement in, and the first and last line of its own text there.
  FileId fileOf(StatementId id) const;
  std::uint32_t lineOf(StatementId id) const;
  std::uint32_t lastLineOf(StatementId id) const;
  /// `file:line`.
  std::string placeOf(StatementId id) const;
  /// The statement that a `Value` is part of; any other statement itself.
  StatementId whole(StatementId id) const;
  /// The enclosing `Function`, or none.
  StatementId functionOf(StatementId id) const;
  /// The source text of an lvalue, such as `p->next`, from its `ir::Node::spelling` and the node's statement.
  /// Empty if the node has no spelling.
  std::string spell(StatementId statement, Range spelling) const;
  /// Whether single statements can be removed from a function. If not, it stays or goes as a whole.
  bool isEditable(StatementId function) const;
};

}  // namespace weft::source
