#include "properties/ltl.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <set>

#include "source/lexer.h"
#include "support/id.h"
#include "weft/error.h"

namespace weft::properties {
namespace {

/// The binary operators by precedence, lowest first. The implications and the temporal operators (level
/// `kUntil`) are right-associative.
constexpr std::array<std::string_view, 12> kLevels{
    " -> <-> ", " || ",    " && ",        " U W R V ", " | ",   " ^ ",
    " & ",      " == != ", " < <= > >= ", " << >> ",   " + - ", " * / % "};
constexpr std::size_t kUntil = 3;
constexpr std::array<std::string_view, 12> kLongOperators{
    "<->", "->", "||", "&&", "==", "!=", "<=", ">=", "<<", ">>", "[]", "<>"};
/// A longer formula is refused. This bounds the recursion of the parser and of all code that walks a formula.
/// The value is a judgement: a formula that a person writes has a few dozen tokens.
constexpr std::size_t kMostTokens = 1000;

/// A token's index in `kLevels`, or `kLevels.size()` if it is not a binary operator.
std::size_t levelOf(const std::string& token) {
  const auto holds = [&](std::string_view level) {
    return level.find(" " + token + " ") != std::string_view::npos;
  };
  return static_cast<std::size_t>(std::ranges::find_if(kLevels, holds) - kLevels.begin());
}

class Parser {
 public:
  explicit Parser(const std::string& text) : text_(text) { advance(); }

  Formula whole() {
    Formula formula = binary(0);
    if (!token_.empty()) fail("an operator");
    return formula;
  }

 private:
  [[noreturn]] void refuse(const std::string& reason) const {
    throw Error(fmt::format("in the formula '{}', column {}: {}", text_.substr(0, 200), start_ + 1, reason));
  }
  [[noreturn]] void fail(const std::string& expected) const {
    refuse(fmt::format("expected {}, found {}", expected, token_.empty() ? "the end" : "'" + token_ + "'"));
  }

  std::string advance() {
    if (++tokens_ > kMostTokens) refuse("longer than the limit of 1,000 tokens");
    start_ = source::skipTrivia(text_, next_);
    next_ = start_ < text_.size() ? source::nextPiece(text_, start_).end : start_;
    for (const std::string_view spelling : kLongOperators) {
      if (!text_.substr(start_).starts_with(spelling)) continue;
      next_ = start_ + static_cast<std::uint32_t>(spelling.size());
      break;
    }
    return std::exchange(token_, text_.substr(start_, next_ - start_));
  }
  void expect(const std::string& wanted) {
    if (token_ != wanted) fail("'" + wanted + "'");
    advance();
  }
  bool atName() const { return !token_.empty() && source::isIdentifierCharacter(token_[0]); }
  /// Whether the next token can start an operand. That tells the operator in `F done` from a variable named
  /// `F`.
  bool operandFollows() const {
    const std::uint32_t at = source::skipTrivia(text_, next_);
    return at < text_.size() &&
           (source::isIdentifierCharacter(text_[at]) || text_[at] == '(' || text_.substr(at, 2) == "[]" ||
            text_.substr(at, 2) == "<>" || (text_[at] == '!' && text_.substr(at, 2) != "!="));
  }

  // The recursion below is bounded by kMostTokens.
  Formula binary(std::size_t loosest) {
    Formula left = unary();
    for (std::size_t level = 0; (level = levelOf(token_)) < kLevels.size() && level >= loosest;) {
      std::string op = advance();
      left = {Formula::Operator,
              op == "V" ? "R" : op,
              {std::move(left), binary(level == 0 || level == kUntil ? level : level + 1)}};
    }
    return left;
  }

  Formula unary() {
    const bool letters = atName() && token_.find_first_not_of("GFX") == std::string::npos && operandFollows();
    if (letters && token_.find('X') != std::string::npos) {
      refuse("'X' (next) counts steps, and a reduction removes steps, so its verdict would not carry over");
    }
    if (letters || token_ == "[]" || token_ == "<>") {
      // Each letter of `GF` is an operator.
      tokens_ += letters ? token_.size() - 1 : 0;
      const std::string spelled = advance();
      const std::string operators = letters ? spelled : (spelled == "[]" ? "G" : "F");
      Formula formula = binary(kUntil + 1);
      for (std::size_t index = operators.size(); index-- > 0;)
        formula = {Formula::Operator, operators.substr(index, 1), {std::move(formula)}};
      return formula;
    }
    if (token_ == "!" || token_ == "-" || token_ == "~") {
      std::string op = advance();
      return {Formula::Operator, std::move(op), {unary()}};
    }
    if (token_ == "*") refuse("a pointer cannot be followed in a formula; name the global that it points to");
    return postfix();
  }

  Formula postfix() {
    if (token_ == "(") {
      advance();
      Formula inner = binary(0);
      expect(")");
      return inner;
    }
    if (!atName()) fail("a global, a number or '('");
    if (token_ == "true" || token_ == "false") return {Formula::Number, advance() == "true" ? "1" : "0"};
    if (std::isdigit(static_cast<unsigned char>(token_[0])) != 0) {
      char* end = nullptr;
      const long long number = std::strtoll(token_.c_str(), &end, 0);
      if (*end != '\0') fail("an integer");
      advance();
      return {Formula::Number, std::to_string(number)};
    }
    Formula place{Formula::Variable, advance()};
    while (token_ == "." || token_ == "[") {
      if (advance() == "[") {
        place = {Formula::Element, "", {std::move(place), binary(0)}};
        expect("]");
      } else {
        if (!atName()) fail("a member");
        place = {Formula::Member, advance(), {std::move(place)}};
      }
    }
    return place;
  }

  std::string_view text_;
  std::string token_;
  std::uint32_t start_ = 0;
  std::uint32_t next_ = 0;
  std::size_t tokens_ = 0;
};

}  // namespace

std::vector<std::string> Formula::places() const {
  std::vector<std::string> paths;
  for (std::vector<const Formula*> open{this}; !open.empty();) {
    const Formula* part = pop(open);
    std::string path;
    for (; part->kind == Member || part->kind == Element; part = part->operands.data()) {
      path.insert(0, part->kind == Member ? "." + part->text : "[]");
      if (part->kind == Element) open.push_back(&part->operands[1]);
    }
    if (part->kind == Variable) paths.push_back(part->text + path);
    for (const Formula& operand : part->operands) open.push_back(&operand);
  }
  sortUnique(paths);
  return paths;
}

bool Formula::isSafety() const {
  std::set<std::pair<const Formula*, bool>> seen;
  for (std::vector<std::pair<const Formula*, bool>> open{{this, false}}; !open.empty();) {
    const auto [part, negated] = pop(open);
    if (part->kind != Operator || !seen.emplace(part, negated).second) continue;
    const std::string& op = part->text;
    if (negated ? op == "G" || op == "W" || op == "R" : op == "F" || op == "U") return false;
    const bool isMonotone = op == "&&" || op == "||" || (op.size() == 1 && std::isalpha(op[0]) != 0);
    for (const Formula& operand : part->operands) {
      const bool flips = op == "!" || (op == "->" && &operand == part->operands.data());
      open.emplace_back(&operand, negated != flips);
      if (!isMonotone && op != "!" && op != "->") open.emplace_back(&operand, !negated);
    }
  }
  return true;
}

Formula parseLtl(const std::string& text) { return Parser(text).whole(); }

}  // namespace weft::properties
