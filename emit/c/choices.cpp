#include "emit/c/choices.h"

#include <fmt/format.h>

#include <array>

#include "emit/c/stand_ins.h"
#include "source/lexer.h"
#include "weft/error.h"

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

std::string ChoiceWriter::nameOf(ChoiceType type) const {
  return fmt::format("{}nondet_{}", style_ == ChoiceStyle::SvComp ? "__VERIFIER_" : "",
                     spellingOf(type).suffix);
}

/// Whether the program defines the function for a choice, or gives its name another type or meaning.
bool ChoiceWriter::isTaken(ChoiceType type) const {
  return std::ranges::any_of(source_->choiceNames, [&](const auto& own) {
    return own.first == nameOf(type) && own.second != spellingOf(type).type;
  });
}

/// A wider choice serves where the program has taken the name.
std::string ChoiceWriter::call(ChoiceType type) {
  const char* const wanted = spellingOf(type).type;
  if (style_ == ChoiceStyle::Random) {
    used_.insert(type);
    return fmt::format("(({})weft_random())", wanted);
  }
  const bool isReal = type == ChoiceType::Float || type == ChoiceType::Double;
  for (const ChoiceType serving : {type, isReal ? ChoiceType::Double : ChoiceType::LongLong}) {
    if (isTaken(serving)) continue;
    used_.insert(serving);
    return serving == type ? nameOf(type) + "()" : fmt::format("(({}){}())", wanted, nameOf(serving));
  }
  throw Error(
      fmt::format("{}: the program has its own {}(), so that is no free choice; give another --choices",
                  source_->placeOf(current_), nameOf(type)));
}

std::string ChoiceWriter::test() {
  const std::string chosen = call(ChoiceType::Int);
  return style_ == ChoiceStyle::Random ? "weft_random() % 2" : chosen;
}

std::string ChoiceWriter::oneOf(const std::vector<std::string>& values) {
  std::string text;
  for (const std::string& value : values)
    text += &value == &values.back() ? value : fmt::format("{} ? {} : ", test(), value);
  return text;
}

std::string ChoiceWriter::callsOf(const source::Calls& calls) {
  std::vector<std::string> options;
  for (const source::StatementId function : calls.functions) {
    called_.insert(function);
    const std::string name = callerNameOf(*source_, function);
    options.push_back(calls.spawns ? fmt::format("pthread_create(&(pthread_t){{0}}, 0, {}, 0)", name)
                                   : name + "(0)");
  }
  if (options.empty() || (calls.maySkip && !calls.repeats)) options.emplace_back("0");
  if (!calls.repeats || calls.functions.empty()) return oneOf(options);
  const std::string loop = fmt::format("while ({}) {};", test(), oneOf(options));
  if (!contains(loops_, loop)) loops_.push_back(loop);
  return fmt::format("weft_repeat_{}()", std::ranges::find(loops_, loop) - loops_.begin() + 1);
}

std::string ChoiceWriter::write(const source::Choice& choice) {
  current_ = choice.statement;
  const source::Statement& it = source_->statements[choice.statement];
  std::string text;
  if (it.kind == source::StatementKind::Value) {
    // The space parts it from a keyword, as in `return(x)`.
    const bool follows =
        it.range.begin > 0 && source::isIdentifierCharacter(source_->files[it.file].text[it.range.begin - 1]);
    text = (follows ? " " : "") + call(it.choiceType);
  } else if (choice.calls) {
    const bool isTest = it.kind == source::StatementKind::If || it.kind == source::StatementKind::Loop;
    const std::string calls = callsOf(*choice.calls);
    text = isTest ? fmt::format("{}, {}", calls, test()) : standInFor(*source_, choice, calls);
  } else if (choice.cases.empty()) {
    text = test();
  } else {
    text = oneOf(choice.cases);
  }
  return text + commentOn(replacedText(*source_, choice.statement));
}

std::string ChoiceWriter::declarations() const {
  std::string text = style_ == ChoiceStyle::Random && !used_.empty() ? kGenerator : "";
  for (const ChoiceType type : style_ == ChoiceStyle::Random ? std::set<ChoiceType>() : used_) {
    text += fmt::format("extern {} {}(void); ", spellingOf(type).type, nameOf(type));
  }
  for (const source::StatementId function : called_) text += declareCallerOf(*source_, function) + "; ";
  for (std::size_t index = 0; index < loops_.size(); ++index)
    text += fmt::format("static void weft_repeat_{}(void) {{ {} }} ", index + 1, loops_[index]);
  return text;
}

}  // namespace weft::emit
