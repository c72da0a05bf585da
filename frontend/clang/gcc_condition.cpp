#include "frontend/clang/gcc_condition.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

#include "source/lexer.h"

namespace weft::frontend {
namespace {

/// A condition is evaluated for each version from this one to `kNewestGcc`. Older compilers are not
/// considered. Version 5 began the present numbering, and is the first whose default is C11.
constexpr std::int64_t kOldestGcc = 5;
/// Far enough ahead that no program tests for a later one.
constexpr std::int64_t kNewestGcc = 24;
/// A release series has had at most the minor versions 1 to 5.
constexpr std::int64_t kLastMinorVersion = 5;
/// The most tokens that are expanded for one condition. Past that, it counts as one that gcc may decide
/// differently, which costs only precision. The value is a judgement: real conditions expand to a few dozen
/// tokens. It also bounds the recursion in this file.
constexpr std::size_t kMostSteps = 4096;
/// The token that an expansion has in place of a value that is not known for gcc.
constexpr std::string_view kOpen = "@";

using ConditionValue = std::optional<std::int64_t>;

bool isClangAlone(llvm::StringRef macro) {
  return macro.starts_with("__clang") || macro == "__llvm__" || macro == "__has_warning" ||
         macro == "__is_identifier";
}

bool isVersion(llvm::StringRef macro) {
  return macro == "__GNUC__" || macro == "__GNUC_MINOR__" || macro == "__GNUC_PATCHLEVEL__" ||
         macro == "_OPENMP";
}

/// Expands the macros of a condition, except those that hold gcc's version.
class Expansion {
 public:
  Expansion(const clang::Preprocessor& preprocessor, llvm::function_ref<bool(std::string_view)> isDisputed)
      : preprocessor_(&preprocessor), isDisputed_(isDisputed) {}

  const Tokens& result() const { return result_; }
  bool dependsOnCompiler() const { return dependsOnCompiler_; }

  void add(const Tokens& tokens) {
    for (std::size_t at = 0; at < tokens.size();) {
      const std::string_view token = tokens[at++];
      const std::size_t end = afterBrackets(tokens, at);
      const clang::MacroInfo* macro = macroNamed(token);
      if (++steps_ > kMostSteps) {
        dependsOnCompiler_ = true;
        result_ = {kOpen};
        return;
      }
      if (token == "defined" && at < tokens.size()) {
        addDefined(tokens[std::min(end > at ? at + 1 : at, tokens.size() - 1)]);
        at = std::max(end, at + 1);
      } else if (identifiesCompiler(token) || isDisputed_(token)) {
        dependsOnCompiler_ = true;
        result_.push_back(
            isVersion(token) && macro != nullptr ? token : (isClangAlone(token) && end == at ? "0" : kOpen));
        at = end;
      } else if (macro == nullptr || llvm::is_contained(expanding_, token)) {
        result_.push_back(token);
      } else {
        const bool called = macro->isFunctionLike() || macro->isBuiltinMacro();
        addMacro(textOf(*macro, *preprocessor_), std::span(tokens).subspan(at, called ? end - at : 0));
        if (called) at = end;
      }
    }
  }

 private:
  const clang::MacroInfo* macroNamed(std::string_view name) const {
    return preprocessor_->getMacroInfo(preprocessor_->getIdentifierInfo(name));
  }

  void addDefined(std::string_view name) {
    const bool same =
        isVersion(name) || name == "__has_attribute" || !(identifiesCompiler(name) || isDisputed_(name));
    dependsOnCompiler_ |= !same;
    if (same) {
      result_.emplace_back(macroNamed(name) != nullptr ? "1" : "0");
    } else {
      result_.push_back(isClangAlone(name) ? "0" : kOpen);
    }
  }

  /// Expands one use of a macro. `call` holds its argument list with the parentheses, or is empty.
  void addMacro(const MacroText& macro, std::span<const std::string_view> call) {
    std::vector<Tokens> arguments(1);
    for (std::size_t at = 1; at + 1 < call.size();) {
      const std::size_t end = std::max(afterBrackets(call, at), at + 1);
      if (call[at] == ",") {
        arguments.emplace_back();
      } else {
        llvm::append_range(arguments.back(), call.subspan(at, end - at));
      }
      at = end;
    }
    Tokens body = macro.name.empty() ? Tokens{kOpen} : Tokens();
    for (const std::string_view token : macro.body) {
      const auto index =
          static_cast<std::size_t>(llvm::find(macro.parameters, token) - macro.parameters.begin());
      if (index < macro.parameters.size() && index < arguments.size()) {
        llvm::append_range(body, arguments[index]);
      } else if (token == "__VA_ARGS__") {
        body.push_back(kOpen);
        for (const Tokens& argument : arguments) llvm::append_range(body, argument);
      } else {
        body.push_back(token);
      }
    }
    // Only an object-like macro is barred from expanding again, since `MAX(MAX(a, b), c)` must expand twice.
    expanding_.push_back(macro.takesArguments ? "" : macro.name);
    add(body);
    expanding_.pop_back();
  }

  const clang::Preprocessor* preprocessor_;
  llvm::function_ref<bool(std::string_view)> isDisputed_;
  Tokens result_;
  Tokens expanding_;
  std::size_t steps_ = 0;
  bool dependsOnCompiler_ = false;
};

/// Evaluates an expanded condition for one version of gcc, with the operators that tests of versions use.
class Evaluation {
 public:
  Evaluation(const Tokens& tokens, std::int64_t major, std::int64_t minor)
      : rest_(tokens), major_(major), minor_(minor) {}

  ConditionValue run() {
    const ConditionValue value = binary(0);
    return rest_.empty() && !malformed_ ? value : std::nullopt;
  }

 private:
  /// Consumes an operator if it comes next. The lexer makes a token of each of its characters.
  bool take(std::string_view spelling) {
    if (rest_.size() < spelling.size()) return false;
    for (std::size_t index = 0; index < spelling.size(); ++index) {
      if (rest_[index] != spelling.substr(index, 1)) return false;
    }
    rest_ = rest_.subspan(spelling.size());
    return true;
  }

  static ConditionValue apply(llvm::StringRef operation, ConditionValue left, ConditionValue right) {
    if (operation == "||" && (left.value_or(0) != 0 || right.value_or(0) != 0)) return 1;
    if (operation == "&&" && (left == 0 || right == 0)) return 0;
    // Small numbers mean the same signed and unsigned, and do not overflow.
    const auto isSmall = [](ConditionValue value) { return value && *value >= 0 && *value <= INT32_MAX; };
    if (!isSmall(left) || !isSmall(right)) return std::nullopt;
    if (operation == "<<") return *right < 32 ? ConditionValue(*left << *right) : std::nullopt;
    return llvm::StringSwitch<std::int64_t>(operation)
        .Case("||", 0)
        .Case("&&", 1)
        .Case("|", *left | *right)
        .Case("==", int{*left == *right})
        .Case("!=", int{*left != *right})
        .Case("<=", int{*left <= *right})
        .Case(">=", int{*left >= *right})
        .Case("<", int{*left < *right})
        .Case(">", int{*left > *right})
        .Case("+", *left + *right)
        .Case("-", *left - *right)
        .Default(*left * *right);
  }

  ConditionValue binary(int weakest) {
    // The operators and their precedences. Each comes before its own prefixes, so that `<<` is not read as
    // `<`.
    constexpr std::array<std::pair<std::string_view, int>, 13> kOperators{{{"||", 0},
                                                                           {"&&", 1},
                                                                           {"|", 2},
                                                                           {"==", 3},
                                                                           {"!=", 3},
                                                                           {"<<", 5},
                                                                           {"<=", 4},
                                                                           {">=", 4},
                                                                           {"<", 4},
                                                                           {">", 4},
                                                                           {"+", 6},
                                                                           {"-", 6},
                                                                           {"*", 7}}};
    for (ConditionValue left = unary();;) {
      const auto before = rest_;
      const auto* next = llvm::find_if(kOperators, [&](const auto& it) { return take(it.first); });
      if (next == kOperators.end() || next->second < weakest) {
        rest_ = before;
        return left;
      }
      left = apply(next->first, left, binary(next->second + 1));
    }
  }

  ConditionValue unary() {
    if (take("!")) return apply("==", unary(), 0);
    if (take("(")) {
      const ConditionValue inner = binary(0);
      malformed_ |= !take(")");
      return inner;
    }
    if (take(kOpen)) return std::nullopt;
    malformed_ |= rest_.empty() || !source::isIdentifierCharacter(rest_.front()[0]);
    if (malformed_) return std::nullopt;
    const llvm::StringRef token = rest_.front();
    rest_ = rest_.subspan(1);
    if (token == "__GNUC__") return major_;
    if (token == "__GNUC_MINOR__") return minor_;
    // The dates of OpenMP 4.0, 4.5 and 5.2.
    if (token == "_OPENMP") return major_ == kOldestGcc ? 201307 : (major_ < kNewestGcc ? 201511 : 202111);
    if (token == "__GNUC_PATCHLEVEL__") return minor_ % 2;
    std::int64_t number = 0;
    if (!llvm::isDigit(token[0])) return token == "true" ? std::nullopt : ConditionValue(0);
    return token.rtrim("uUlL").getAsInteger(0, number) ? std::nullopt : ConditionValue(number);
  }

  std::span<const std::string_view> rest_;
  std::int64_t major_;
  std::int64_t minor_;
  bool malformed_ = false;
};

}  // namespace

bool identifiesCompiler(llvm::StringRef macro) {
  if (!macro.starts_with("_")) return false;
  return isClangAlone(macro) || isVersion(macro) ||
         (macro.starts_with("__has_") && !macro.starts_with("__has_include")) ||
         llvm::any_of(std::array{"__GCC_IEC_559", "__SANITIZE_", "__SIZEOF_FLOAT80__", "__FLT32", "__FLT64",
                                 "__FLT128", "__DEC32_", "__DEC64_", "__DEC128_", "__BITINT_MAXWIDTH__"},
                      [&](const char* prefix) { return macro.starts_with(prefix); });
}

bool gccAgrees(const Tokens& condition, bool inClang, const clang::Preprocessor& preprocessor,
               llvm::function_ref<bool(std::string_view)> isDisputed) {
  Expansion expansion(preprocessor, isDisputed);
  expansion.add(condition);
  if (!expansion.dependsOnCompiler()) return true;
  for (std::int64_t major = kOldestGcc; major <= kNewestGcc; ++major) {
    for (std::int64_t minor = 0; minor <= kLastMinorVersion; ++minor) {
      const ConditionValue value = Evaluation(expansion.result(), major, minor).run();
      if (!value || (*value != 0) != inClang) return false;
    }
  }
  return true;
}

}  // namespace weft::frontend
