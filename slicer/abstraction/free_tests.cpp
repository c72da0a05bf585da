#include "slicer/abstraction/free_tests.h"

#include <fmt/format.h>

namespace weft::slicer {

using ir::NodeId;
using source::StatementId;
using source::StatementKind;

namespace {

/// The lowest and the highest value of a `case`.
using Bounds = std::pair<std::int64_t, std::int64_t>;

Bounds boundsOf(const ir::Program& program, const ir::Node& label) {
  const ir::Expr& test = program.expressions[label.value];
  const auto operand = [&](const ir::Expr& of, std::size_t index) -> const ir::Expr& {
    return program.expressions[of.operands.at(index)];
  };
  if (test.op == ir::Op::Equal) return {operand(test, 1).number, operand(test, 1).number};
  return {operand(operand(test, 0), 0).number, operand(operand(test, 1), 1).number};
}

std::string literalOf(std::int64_t value, ir::Type type) {
  const char* width = type.bits > ir::kInt.bits ? "LL" : "";
  if (type.kind == ir::Type::Unsigned) return fmt::format("{}U{}", static_cast<std::uint64_t>(value), width);
  return value == INT64_MIN ? fmt::format("({}LL - 1)", value + 1) : fmt::format("{}{}", value, width);
}

}  // namespace

bool canBeFree(const AbstractionBasis& basis, StatementId statement) {
  const ir::Program& program = basis.graph->program();
  const source::Statement& it = program.source.statements[statement];
  if (it.fixed ||
      (it.kind != StatementKind::If && it.kind != StatementKind::Loop && it.kind != StatementKind::Switch))
    return false;
  bool tests = false;
  for (const NodeId id : basis.index->allNodesOf(statement)) {
    const ir::Node& node = program.nodes[id];
    if (basis.unwinding.isThrow(id) || basis.unwinding.mayThrow(id) || basis.unwinding.isLanding(id))
      return false;
    if (node.kind == ir::NodeKind::Switch && !program.expressions[node.value].type.isInteger()) return false;
    tests |= node.isTest();
  }
  return tests;
}

std::vector<std::string> casesOf(const ir::Program& program, const StatementIndex& index, StatementId choice,
                                 const IdSet<StatementId>& kept) {
  ir::Type type = ir::kInt;
  std::vector<Bounds> cases;
  for (const std::uint32_t id : index.nodesOf(choice)) {
    const ir::Node& node = program.nodes[NodeId(id)];
    if (node.kind != ir::NodeKind::Switch) continue;
    type = program.expressions[node.value].type;
    for (const NodeId arm : node.successors) {
      const ir::Node& label = program.nodes[arm];
      if (label.kind == ir::NodeKind::Case && label.value && kept.contains(label.statement))
        cases.push_back(boundsOf(program, label));
    }
  }
  sortUnique(cases);
  const auto isCase = [&](std::int64_t value) {
    const auto rank = [&](std::int64_t number) {
      return static_cast<std::uint64_t>(number) ^
             (type.kind == ir::Type::Signed ? std::uint64_t{1} << 63U : 0);
    };
    return std::ranges::any_of(cases, [&](const Bounds& it) {
      return rank(it.first) <= rank(value) && rank(value) <= rank(it.second);
    });
  };
  // If any value is in no case, then zero or the successor of some case is.
  std::vector<std::int64_t> others{0};
  std::vector<std::string> literals;
  for (const auto& [lowest, highest] : cases) {
    literals.push_back(literalOf(lowest, type));
    others.push_back(ir::wrap(static_cast<std::int64_t>(static_cast<std::uint64_t>(highest) + 1), type));
  }
  if (const auto other = std::ranges::find_if_not(others, isCase); other != others.end())
    literals.push_back(literalOf(*other, type));
  return literals;
}

}  // namespace weft::slicer
