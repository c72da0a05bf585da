#include "emit/promela/formula.h"

#include <fmt/format.h>

#include "emit/promela/arithmetic.h"
#include "weft/error.h"

namespace weft::emit::promela {

using ir::Op;
using ir::Type;
using properties::Formula;

namespace {

constexpr Type kUnsigned{Type::Unsigned, 32};

struct Value {
  std::string text;
  Type type = ir::kInt;
  /// The value is a constant above INT32_MAX, which only an `unsigned` can hold.
  bool isLarge = false;
};

Type promoted(Type type) { return type.bits < 32 || type.kind == Type::Pointer ? ir::kInt : type; }

/// C's usual arithmetic conversions.
Type common(Type left, Type right) {
  if (left.bits != right.bits) return left.bits > right.bits ? left : right;
  return left.kind == Type::Unsigned ? left : right;
}

std::optional<Op> binaryOperator(const std::string& text) {
  for (const Op op : ir::kBinaryOperators) {
    if (text == ir::spelling(op)) return op;
  }
  return std::nullopt;
}

Value number(std::int64_t value, const std::string& text) {
  if (value > UINT32_MAX || value < INT32_MIN)
    throw Error("in a formula for SPIN, " + text + " does not fit into 32 bits");
  return {literal(value), value > INT32_MAX ? kUnsigned : ir::kInt, value > INT32_MAX};
}

class FormulaWriter {
 public:
  FormulaWriter(const ir::Program& program, std::function<std::string(const memory::Span&)> cellFor)
      : program_(&program), cellFor_(std::move(cellFor)) {}

  std::string run(const Formula& formula) {
    const std::string text = write(formula).text;
    return checks_.empty() ? text : fmt::format("({} && ([] ({})))", text, fmt::join(checks_, " && "));
  }

 private:
  Value arithmetic(Op op, const Value& left, const Value& right) {
    const bool shifts = op == Op::ShiftLeft || op == Op::ShiftRight;
    const Type type = shifts ? promoted(left.type) : common(promoted(left.type), promoted(right.type));
    if ((left.isLarge || right.isLarge) && left.type != right.type)
      throw Error("in a formula for SPIN, a number above 2147483647 goes only with an unsigned int");
    const std::string first = converted(left.text, promoted(left.type), type, checks_);
    const std::string second =
        shifts ? right.text : converted(right.text, promoted(right.type), type, checks_);
    // `applied` writes an unsigned right shift with a conditional expression, which SPIN's formulas lack. So
    // shift as signed, and require that the top bit is clear.
    const bool asSigned = op == Op::ShiftRight && type.kind == Type::Unsigned;
    if (asSigned) checks_.push_back(first + " >= 0");
    // Drop the check for a zero divisor of `int`s: the formula may guard it, as in `n == 0 || sum / n < 5`.
    std::vector<std::string> unused;
    const std::string text = applied(op, asSigned ? Type{Type::Signed, type.bits} : type, first, second,
                                     type == ir::kInt ? unused : checks_);
    return {text, ir::isComparison(op) ? ir::kInt : type};
  }

  // The recursion below is bounded: the parser limits the size of a formula.
  Value write(const Formula& formula) {
    if (formula.kind == Formula::Number) return number(std::stoll(formula.text), formula.text);
    if (formula.kind != Formula::Operator) return scalar(formula);
    static const std::map<std::string, std::string> kSpellings{{"G", "[]"}, {"F", "<>"}, {"R", "V"}};
    const std::string op = kSpellings.contains(formula.text) ? kSpellings.at(formula.text) : formula.text;
    const Value first = write(formula.operands[0]);
    if (formula.operands.size() == 1 && op == "-" && first.type == kUnsigned)
      return {applied(Op::Negate, kUnsigned, first.text, "", checks_), kUnsigned};
    if (formula.operands.size() == 1)
      return {fmt::format("({} {})", op, first.text),
              op == "-" || op == "~" ? promoted(first.type) : ir::kInt};
    const Value second = write(formula.operands[1]);
    if (op == ">" || op == ">=") return arithmetic(op == ">" ? Op::Less : Op::LessEqual, second, first);
    if (const auto known = binaryOperator(op)) return arithmetic(*known, first, second);
    return {fmt::format("({} {} {})", first.text, op, second.text)};
  }

  std::string pathOf(const Formula& formula) const {
    if (formula.kind == Formula::Variable) return formula.text;
    if (formula.kind == Formula::Member) return pathOf(formula.operands[0]) + "." + formula.text;
    const Formula& index = formula.operands[1];
    const auto constant = program_->source.constants.find(index.text);
    if (index.kind != Formula::Number && constant == program_->source.constants.end())
      throw Error("in a formula for SPIN, an index must be a constant");
    return fmt::format("{}[{}]", pathOf(formula.operands[0]),
                       index.kind == Formula::Number ? index.text : std::to_string(constant->second));
  }

  Value scalar(const Formula& formula) const {
    const std::string path = pathOf(formula);
    if (const auto constant = program_->source.constants.find(path);
        constant != program_->source.constants.end())
      return number(constant->second, path);
    for (const ir::VariableId id : program_->variables.ids()) {
      const ir::Variable& variable = program_->variables[id];
      if (variable.storage != ir::Storage::Global || !variable.symbol || !path.starts_with(variable.name))
        continue;
      if (path == variable.name && variable.type.isBitVector())
        return {cellFor_({id, 0, 0, 0, variable.size}), variable.type};
      const auto member =
          std::ranges::find(variable.members, path.substr(variable.name.size()), &ir::Member::path);
      if (member != variable.members.end() && member->type.isBitVector())
        return {cellFor_({id, member->offset, member->offset, 0, member->type.bits / 8}), member->type};
    }
    throw Error("in the formula, '" + path +
                "' is no integer global, nor an integer among the first 128 members of a global");
  }

  const ir::Program* program_;
  std::function<std::string(const memory::Span&)> cellFor_;
  std::vector<std::string> checks_;
};

}  // namespace

std::string writeFormula(const ir::Program& program, const Formula& formula,
                         const std::function<std::string(const memory::Span&)>& cellFor) {
  return FormulaWriter(program, cellFor).run(formula);
}

}  // namespace weft::emit::promela
