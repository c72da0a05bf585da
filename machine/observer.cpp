#include "machine/observer.h"

#include <fmt/format.h>

#include "weft/error.h"

namespace weft::machine {

using ir::Op;
using properties::Formula;

namespace {

/// A state has one word for them.
constexpr std::uint32_t kMostAtoms = 31;

// The recursion below is bounded: the parser limits the size of a formula.
bool isTemporal(const Formula& formula) {
  constexpr std::array kTemporal{"G", "F", "U", "W", "R"};
  return formula.kind == Formula::Operator &&
         (contains(kTemporal, formula.text) || std::ranges::any_of(formula.operands, isTemporal));
}

class ObserverWriter {
 public:
  explicit ObserverWriter(Assembler& assembler) : out_(&assembler), program_(&assembler.layout().program()) {}

  Observer run(const std::vector<Formula>& formulas) {
    out_->beginFunction();
    out_->setOrigin({}, {}, VM_LIBRARY | VM_PRIVATE | VM_LENIENT);
    atoms_ = out_->constant(0);
    for (const Formula& formula : formulas) out_->code().claims.push_back(claimOf(formula));
    out_->add(VM_OBSERVE, ir::kInt, atoms_);
    out_->add(VM_RETURN, ir::kInt).next = 0;
    made_.function = out_->endFunction();
    return std::move(made_);
  }

 private:
  struct Number {
    Operand operand = 0;
    ir::Type type = ir::kInt;
  };

  std::string claimOf(const Formula& formula) {
    if (!isTemporal(formula)) {
      if (out_->code().atoms == kMostAtoms)
        throw Error(fmt::format("the formulas have more than {} atoms", kMostAtoms));
      const Operand bit =
          out_->apply(Op::ShiftLeft, ir::kInt, truthOf(formula), out_->constant(out_->code().atoms));
      atoms_ = out_->apply(Op::Or, ir::kInt, atoms_, bit);
      return fmt::format("atom[{}]", out_->code().atoms++);
    }
    const std::map<std::string, std::string> spellings{{"G", "[]"}, {"F", "<>"}, {"R", "V"}};
    const std::string op = spellings.contains(formula.text) ? spellings.at(formula.text) : formula.text;
    const std::string first = claimOf(formula.operands[0]);
    return formula.operands.size() == 1 ? fmt::format("({} {})", op, first)
                                        : fmt::format("({} {} {})", first, op, claimOf(formula.operands[1]));
  }

  Operand truthOf(const Formula& formula) {
    const Number it = numberOf(formula);
    return out_->apply(Op::NotEqual, it.type, it.operand, out_->constant(0));
  }

  /// Both sides of `&&` and `||` are evaluated. That is safe, since a division by zero gives 0 here.
  std::optional<Operand> logical(const Formula& formula) {
    const std::map<std::string, Op> connectives{
        {"&&", Op::And}, {"||", Op::Or}, {"->", Op::LessEqual}, {"<->", Op::Equal}, {"!", Op::Equal}};
    if (!connectives.contains(formula.text)) return std::nullopt;
    const Operand first = truthOf(formula.operands[0]);
    return out_->apply(connectives.at(formula.text), ir::kInt, first,
                       formula.text == "!" ? out_->constant(0) : truthOf(formula.operands[1]));
  }

  Number numberOf(const Formula& formula) {
    if (formula.kind == Formula::Number) return literal(std::stoll(formula.text));
    if (formula.kind != Formula::Operator) return scalar(pathOf(formula));
    if (const auto truth = logical(formula)) return {*truth};
    Number left = numberOf(formula.operands[0]);
    if (formula.operands.size() == 1)
      return formula.text == "+" ? left : binary(Op::Subtract, literal(formula.text == "-" ? 0 : -1), left);
    Number right = numberOf(formula.operands[1]);
    if (formula.text == ">" || formula.text == ">=")
      return binary(formula.text == ">" ? Op::Less : Op::LessEqual, right, left);
    return binary(*std::ranges::find(ir::kBinaryOperators, formula.text, ir::spelling), left, right);
  }

  /// With C's usual arithmetic conversions.
  Number binary(Op op, const Number& left, const Number& right) {
    const auto rank = [](ir::Type type) { return std::pair(type.bits, type.kind != ir::Type::Signed); };
    const bool shifts = op == Op::ShiftLeft || op == Op::ShiftRight;
    const ir::Type type = std::ranges::max({ir::kInt, left.type, shifts ? ir::kInt : right.type}, {}, rank);
    const Operand first = out_->cast(left.operand, left.type, type);
    return {out_->apply(op, type, first, out_->cast(right.operand, right.type, type)),
            ir::isComparison(op) ? ir::kInt : type};
  }

  Number literal(std::int64_t value) {
    return {out_->constant(static_cast<std::uint64_t>(value)),
            value == ir::wrap(value, ir::kInt) ? ir::kInt : ir::Type{ir::Type::Signed, 64}};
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

  Number load(ir::VariableId global, std::int64_t offset, ir::Type type) {
    made_.watched.push_back(global);
    return {
        out_->compute(VM_LOAD, type,
                      out_->constant(out_->layout().addressOf(global) + static_cast<std::uint64_t>(offset))),
        type};
  }

  Number scalar(const std::string& path) {
    for (const ir::VariableId id : program_->variables.ids()) {
      const ir::Variable& variable = program_->variables[id];
      if (variable.storage != ir::Storage::Global || !variable.symbol || !path.starts_with(variable.name))
        continue;
      if (path == variable.name && variable.type.isBitVector()) return load(id, 0, variable.type);
      const auto member =
          std::ranges::find(variable.members, path.substr(variable.name.size()), &ir::Member::path);
      if (member != variable.members.end() && member->type.isBitVector())
        return load(id, member->offset, member->type);
    }
    if (const auto constant = program_->source.constants.find(path);
        constant != program_->source.constants.end())
      return literal(constant->second);
    throw Error("in the formula, '" + path +
                "' is no integer global, nor an integer among the first 128 members of a global");
  }

  Assembler* out_;
  const ir::Program* program_;
  Operand atoms_ = 0;
  Observer made_;
};

}  // namespace

Observer addObserver(Assembler& assembler, const std::vector<Formula>& formulas) {
  return ObserverWriter(assembler).run(formulas);
}

}  // namespace weft::machine
