#include "frontend/library/models.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "frontend/library/bundled.h"
#include "source/lexer.h"
#include "source/text.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

/// The grammar of one verb. `shape` has a letter for each operand: m for memory, v for a value, c for a call.
/// A capital marks an optional operand.
struct Syntax {
  std::string_view word;
  Verb verb;
  std::string_view shape;
  std::string_view qualifiers;
};

constexpr std::array<Syntax, 35> kVerbs{{
    {"reads", Verb::Reads, "m", ""},
    {"writes", Verb::Writes, "mV", ""},
    {"sets", Verb::Sets, "mV", "exactly atomically"},
    {"updates", Verb::Updates, "m", "atomically"},
    {"copies", Verb::Copies, "mm", ""},
    {"prints", Verb::Prints, "vV", ""},
    {"returns", Verb::Returns, "v", "exactly"},
    {"fails", Verb::Fails, "", "negative null"},
    {"calls", Verb::Calls, "c", ""},
    {"repeats", Verb::Repeats, "cM", ""},
    {"loops", Verb::Loops, "", ""},
    {"once", Verb::Once, "vc", ""},
    {"halts", Verb::Halts, "", "maybe"},
    {"violates", Verb::Violates, "", ""},
    {"assumes", Verb::Assumes, "v", ""},
    {"exits-thread", Verb::ExitsThread, "V", ""},
    {"sets-jump", Verb::SetsJump, "v", ""},
    {"jumps", Verb::Jumps, "v", ""},
    {"cancels", Verb::Cancels, "V", ""},
    {"cancellable", Verb::Cancellable, "", ""},
    {"spawns", Verb::Spawns, "cM", "many"},
    {"joins", Verb::Joins, "vM", "try"},
    {"locks", Verb::Locks, "v", "try shared atomic"},
    {"unlocks", Verb::Unlocks, "v", "atomic"},
    {"waits", Verb::Waits, "v", "try condition barrier"},
    {"posts", Verb::Posts, "v", "all condition barrier"},
    {"sends", Verb::Sends, "vv", "try stream"},
    {"receives", Verb::Receives, "vM", "try stream"},
    {"polls", Verb::Polls, "", ""},
    {"fences", Verb::Fences, "", "only"},
    {"synchronises", Verb::Synchronises, "v", "try"},
    {"claims", Verb::Claims, "m", "moving"},
    {"asserts", Verb::Asserts, "v", ""},
    {"follows-prototype", Verb::FollowsPrototype, "", ""},
    {"notes", Verb::Notes, "", ""},
}};

constexpr std::array<std::pair<std::string_view, Term::Kind>, 10> kWords{{{"result", Term::Result},
                                                                          {"error", Term::Error},
                                                                          {"busy", Term::Busy},
                                                                          {"success", Term::Success},
                                                                          {"mutex", Term::NewMutex},
                                                                          {"any", Term::Any},
                                                                          {"new", Term::New},
                                                                          {"channel", Term::NewChannel},
                                                                          {"owned", Term::Owned},
                                                                          {"handle", Term::NewHandle}}};
constexpr std::array<std::pair<std::string_view, Term::Kind>, 6> kOperators{{{"within", Term::Within},
                                                                             {"all", Term::All},
                                                                             {"stream", Term::Stream},
                                                                             {"named", Term::Named},
                                                                             {"file", Term::File},
                                                                             {"specific", Term::Specific}}};
constexpr std::array kUnknownCode{"unknown-function", "pure-function", "untyped-function", "asm"};
/// A term that is nested deeper is a syntax error. This bounds all recursion over terms. The value is a
/// judgement: a model's terms have a few levels.
constexpr int kDeepestTerm = 32;

/// Reads one definition, which runs from an unindented line to the next.
class Parser {
 public:
  Parser(const source::File& file, std::uint32_t begin, std::uint32_t end)
      : file_(&file), text_(std::string_view(file.text).substr(0, end)), next_(begin) {
    advance();
  }

  bool atEnd() const { return token_.empty(); }
  bool accept(std::string_view wanted) {
    if (token_ != wanted) return false;
    advance();
    return true;
  }
  void expect(std::string_view wanted) {
    if (!accept(wanted)) fail(fmt::format("'{}'", wanted));
  }
  std::string name() {
    if (atEnd() || !source::isIdentifierCharacter(token_[0])) fail("a name");
    std::string found(token_);
    advance();
    return found;
  }
  [[noreturn]] void fail(const std::string& expected) const {
    throw Error(fmt::format("{}:{}: expected {}, found {}", file_->path, file_->lineOf(start_), expected,
                            atEnd() ? "the end of the model" : fmt::format("'{}'", token_)));
  }

  Model model() {
    expect("(");
    while (!accept(")")) {
      if (!parameters_.empty()) expect(",");
      parameters_.push_back(accept("...") ? "..." : name());
    }
    Model result;
    result.overrides = accept("overrides");
    if (atEnd()) return result;
    expect(":");
    for (bool more = true; more; more = accept(";")) result.effects.push_back(effect());
    if (!atEnd()) fail("';'");
    return result;
  }

 private:
  void advance() {
    // The C lexer takes a model's `#` comment for a directive, and so skips it.
    next_ = source::skipTrivia(text_, next_);
    token_ = {};
    if (next_ >= text_.size()) return;
    start_ = next_;
    next_ = text_.substr(start_, 3) == "..." ? start_ + 3 : source::nextPiece(text_, start_).end;
    while (next_ + 1 < text_.size() && text_[next_] == '-' &&
           source::isIdentifierCharacter(text_[next_ + 1])) {
      next_ = source::nextPiece(text_, next_ + 1).end;
    }
    token_ = text_.substr(start_, next_ - start_);
  }

  Effect effect() {
    const auto* syntax = std::ranges::find(kVerbs, token_, &Syntax::word);
    if (syntax == kVerbs.end()) fail("an effect, such as 'reads' or 'writes'");
    advance();
    Effect result{.verb = syntax->verb};
    while (isQualifier(*syntax)) result.qualifiers.push_back(name());
    if (result.verb == Verb::Notes) {
      if (token_.size() < 2 || token_[0] != '"') fail("a message in double quotes");
      result.text = token_.substr(1, token_.size() - 2);
      advance();
    }
    for (const char shape : syntax->shape) {
      if ((shape == 'V' || shape == 'M') && (atEnd() || token_ == ";" || atGuard())) break;
      if (!result.terms.empty() && !accept("=") && !accept("to")) expect(",");
      result.terms.push_back(shape == 'c' ? invocation() : term());
      if ((shape == 'm' || shape == 'M') && !result.terms.back().isMemory()) {
        fail("memory before this, such as *p, p[] or p[n]");
      }
    }
    if (atGuard()) result.guard = guard();
    return result;
  }

  bool atGuard() const { return (token_ == "if" || token_ == "unless") && !contains(parameters_, token_); }

  Guard guard() {
    const bool negated = name() == "unless";
    if (token_.starts_with('$')) {
      Guard uses{.kind = negated ? Guard::Lacks : Guard::Uses, .states = {name()}};
      while (accept("and")) {
        if (!token_.starts_with('$')) fail("a $state");
        uses.states.push_back(name());
      }
      return uses;
    }
    const auto parameter = std::ranges::find(parameters_, token_);
    if (parameter == parameters_.end()) fail("a parameter or a $state");
    advance();
    Guard test{.kind = negated ? Guard::IsNot : Guard::Is,
               .parameter = static_cast<std::size_t>(parameter - parameters_.begin())};
    if (!negated && accept("may-be")) {
      test.kind = Guard::MayBe;
    } else {
      expect("is");
    }
    for (bool more = true; more; more = accept("|")) {
      const bool negative = accept("-");
      test.numbers.push_back(negative ? -number("a number") : number("a number"));
    }
    return test;
  }

  std::int64_t number(const std::string& expected) {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(token_.data(), token_.data() + token_.size(), value);
    if (error != std::errc() || end != token_.data() + token_.size()) fail(expected);
    advance();
    return value;
  }

  bool isQualifier(const Syntax& syntax) const {
    if (atEnd() || contains(parameters_, token_) || text_.substr(next_, 1) == "(") return false;
    return fmt::format(" {} ", syntax.qualifiers).find(fmt::format(" {} ", token_)) != std::string::npos;
  }

  // The recursion below is bounded by kDeepestTerm.
  Term invocation() {
    Term call{.kind = Term::Invocation, .operands = {factor()}};
    expect("(");
    while (!accept(")")) {
      if (call.operands.size() > 1) expect(",");
      call.operands.push_back(term());
    }
    return call;
  }

  Term term() {
    const int outer = depth_;
    Term left = product();
    while (token_ == "|" || token_ == "+") {
      const Term::Kind kind = token_ == "|" ? Term::Either : Term::Sum;
      descend();
      advance();
      left = {.kind = kind, .operands = {std::move(left), product()}};
    }
    depth_ = outer;
    return left;
  }

  Term product() {
    const int outer = depth_;
    Term left = factor();
    while (accept("*")) {
      descend();
      left = {.kind = Term::Product, .operands = {std::move(left), factor()}};
    }
    depth_ = outer;
    return left;
  }

  Term factor() {
    const int outer = descend();
    Term result = accept("*") ? Term{.kind = Term::Element, .operands = {factor()}} : primary();
    if (accept("[")) {
      result = {.kind = Term::Bytes, .operands = {std::move(result)}};
      if (token_ != "]") result.operands.push_back(term());
      expect("]");
    }
    depth_ = outer;
    return result;
  }

  Term primary() {
    if (accept("(")) return enclosed();
    if (const auto at = std::ranges::find(parameters_, token_); at != parameters_.end()) {
      const Term::Kind kind = token_ == "..." ? Term::Rest : Term::Parameter;
      advance();
      return {.kind = kind, .number = at - parameters_.begin()};
    }
    if (accept("&") || token_.starts_with('$')) return {.kind = Term::State, .name = name()};
    for (const auto& [word, kind] : kWords) {
      if (!accept(word)) continue;
      if (kind == Term::New && accept("(")) return {.kind = kind, .operands = {enclosed()}};
      return {.kind = kind};
    }
    for (const auto& [word, kind] : kOperators) {
      if (!accept(word)) continue;
      expect("(");
      return {.kind = kind, .operands = {enclosed()}};
    }
    return {.kind = Term::Number, .number = number("a parameter, a number or a $state")};
  }

  Term enclosed() {
    Term inner = term();
    expect(")");
    return inner;
  }

  int descend() {
    if (depth_ >= kDeepestTerm) fail("a simpler term");
    return depth_++;
  }

  const source::File* file_;
  std::string_view text_;
  std::string_view token_;
  std::uint32_t start_ = 0;
  std::uint32_t next_;
  int depth_ = 0;
  std::vector<std::string> parameters_;
};

}  // namespace

bool Model::onlyReads() const {
  return std::ranges::all_of(effects, [](const Effect& effect) {
    return effect.verb == Verb::Reads || effect.verb == Verb::Returns || effect.verb == Verb::Notes;
  });
}

bool Model::mayAllocate() const {
  return std::ranges::any_of(effects, [](const Effect& effect) {
    return effect.verb == Verb::Fails || effect.verb == Verb::Spawns || effect.verb == Verb::Prints ||
           effect.verb == Verb::Claims;
  });
}

Models Models::standard() {
  Models models;
  for (const std::string_view name :
       {"libc", "posix", "threads", "compression", "libevent", "pcre", "verifier"}) {
    models.add(source::decode(fmt::format("{}.models", name),
                              std::string(bundledFiles().at(fmt::format("{}.models", name)))));
  }
  return models;
}

bool Models::replacesBodyOf(std::string_view name) const {
  const auto entry = functions_.find(name);
  return entry != functions_.end() && entry->second->overrides;
}

void Models::add(const source::File& file, ModelOrigin origin) {
  std::vector<std::uint32_t> starts{0};
  for (const std::uint32_t start : file.lineStarts) {
    if (start > 0 && source::isIdentifierCharacter(file.text[start])) starts.push_back(start);
  }
  starts.push_back(static_cast<std::uint32_t>(file.text.size()));
  for (std::size_t index = 0; index + 1 < starts.size(); ++index) {
    Parser parser(file, starts[index], starts[index + 1]);
    if (parser.atEnd()) continue;
    std::vector<std::string> names{parser.name()};
    while (parser.accept(",")) names.push_back(parser.name());
    if (parser.accept("=")) {
      const std::string state = parser.name();
      if (!state.starts_with('$') || !parser.atEnd()) parser.fail("one $state after '='");
      for (const std::string& name : names) variables_[name] = state;
    } else {
      const auto model = std::make_shared<Model>(parser.model());
      model->origin = origin;
      model->overrides |= origin != ModelOrigin::Standard;
      model->isOfUnknownCode = std::ranges::find_first_of(names, kUnknownCode) != names.end();
      for (const std::string& name : names) functions_[name] = model;
    }
  }
}

const Model* Models::find(std::string_view name) const {
  const auto exact = [&](std::string_view key) {
    const auto entry = functions_.find(key);
    return entry == functions_.end() ? nullptr : entry->second.get();
  };
  if (const Model* model = exact(name)) return model;
  if (name.starts_with("__VERIFIER_nondet_")) return exact("__VERIFIER_nondet");
  for (const std::string_view prefix : {"__builtin_", "__isoc99_", "__isoc23_", "_IO_"}) {
    if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
  }
  if (const Model* model = exact(name)) return model;
  for (const std::string_view suffix : {"64", "_unlocked"}) {
    if (name.ends_with(suffix)) return exact(name.substr(0, name.size() - suffix.size()));
  }
  return nullptr;
}

const std::string* Models::stateBehind(const std::string& variable) const {
  const auto entry = variables_.find(variable);
  return entry == variables_.end() ? nullptr : &entry->second;
}

}  // namespace weft::frontend
