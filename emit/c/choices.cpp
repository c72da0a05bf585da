#include "emit/c/choices.h"

#include <fmt/format.h>

#include <array>

#include "source/lexer.h"

namespace weft::emit {

using source::ChoiceType;

namespace {

struct Spelling {
  const char* type;
  /// SV-COMP's suffix for the type.
  const char* suffix;
};
/// By `ChoiceType`, from `Bool` on.
constexpr std::array<Spelling, 13> kSpellings{{{"_Bool", "bool"},
                                               {"char", "char"},
                                               {"unsigned char", "uchar"},
                                               {"short", "short"},
                                               {"unsigned short", "ushort"},
                                               {"int", "int"},
                                               {"unsigned int", "uint"},
                                               {"long", "long"},
                                               {"unsigned long", "ulong"},
                                               {"long long", "longlong"},
                                               {"unsigned long long", "ulonglong"},
                                               {"float", "float"},
                                               {"double", "double"}}};

/// Marsaglia's xorshift, seeded by an address, which differs between runs and between threads. It needs no
/// header, and is weak so that several files may have it. The shift favours small numbers.
constexpr const char* kGenerator =
    "__attribute__((weak)) unsigned long long weft_random(void) { static __thread unsigned long long state; "
    "if (!state) state = (__SIZE_TYPE__)&state; state ^= state << 13; state ^= state >> 7; "
    "state ^= state << 17; return state >> (state & 63); } ";

/// In characters. A judgement: enough to recognise a condition.
constexpr std::size_t kLongestComment = 60;

const Spelling& spellingOf(ChoiceType type) { return kSpellings.at(static_cast<std::size_t>(type) - 1); }

std::string commentOn(std::string text) {
  if (text.size() > kLongestComment)
    text = text.substr(0, text.rfind(' ', kLongestComment)).substr(0, kLongestComment) + " ...";
  // Neither end of a comment may be in it, and a cut must not leave half a character.
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at, 2) == "*/" || text.substr(at, 2) == "/*") text.insert(at + 1, " ");
    if (text[at] < ' ' || text[at] > '~') text[at] = '?';
  }
  return " /* was: " + text + " */";
}

}  // namespace

std::string replacedText(const source::Source& source, source::StatementId statement) {
  const source::Statement& it = source.statements[statement];
  const std::string_view text = source.files[it.file].text;
  std::string line;
  for (std::uint32_t at = it.head.begin; at < it.head.end;) {
    const source::Piece piece = source::nextPiece(text, at);
    if (piece.kind == source::Lexeme::Token) {
      line += text.substr(at, piece.end - at);
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
    at = piece.end;
  }
  return std::string(source::trim(line));
}

std::string ChoiceWriter::call(ChoiceType type) {
  used_.insert(type);
  const Spelling& it = spellingOf(type);
  if (style_ == ChoiceStyle::Random) return fmt::format("(({})weft_random())", it.type);
  return fmt::format("{}nondet_{}()", style_ == ChoiceStyle::SvComp ? "__VERIFIER_" : "", it.suffix);
}

std::string ChoiceWriter::test() {
  const std::string chosen = call(ChoiceType::Int);
  return style_ == ChoiceStyle::Random ? "weft_random() % 2" : chosen;
}

std::string ChoiceWriter::write(const source::Choice& choice) {
  const source::Statement& it = source_->statements[choice.statement];
  std::string text;
  if (it.kind == source::StatementKind::Value) {
    // The space parts it from a keyword, as in `return(x)`.
    const bool follows =
        it.range.begin > 0 && source::isIdentifierCharacter(source_->files[it.file].text[it.range.begin - 1]);
    text = (follows ? " " : "") + call(it.choiceType);
  } else if (choice.cases.empty()) {
    text = test();
  } else {
    for (const std::string& value : choice.cases)
      text += &value == &choice.cases.back() ? value : fmt::format("{} ? {} : ", test(), value);
  }
  return text + commentOn(replacedText(*source_, choice.statement));
}

std::string ChoiceWriter::declarations() const {
  if (style_ == ChoiceStyle::Random) return used_.empty() ? "" : kGenerator;
  std::string text;
  for (const ChoiceType type : used_) {
    text += fmt::format("extern {} {}nondet_{}(void); ", spellingOf(type).type,
                        style_ == ChoiceStyle::SvComp ? "__VERIFIER_" : "", spellingOf(type).suffix);
  }
  return text;
}

}  // namespace weft::emit
