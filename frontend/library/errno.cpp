// Gives `errno` a strong update on the branch where a library call has failed (`pinErrno` in expansion.h).
#include "frontend/library/expansion.h"

namespace weft::frontend {

using ir::NodeId;
using ir::NodeKind;
using ir::Op;

namespace {

/// How many assignments may lie between a call and the test of its result. Past that, `errno` gets no strong
/// update, which costs only precision. The value is a judgement: `if ((n = read(...)) < 0)` has one or two.
constexpr int kLongestWay = 12;

/// Whether `value` is one of the copies, with its sign and its being zero unchanged.
bool isCopy(const ir::Program& program, ir::ExprId value, const std::vector<ir::VariableId>& copies) {
  for (; program.expressions[value].op == Op::Cast; value = program.expressions[value].operands[0]) {
    const ir::Type to = program.expressions[value].type;
    const ir::Type from = program.expressions[program.expressions[value].operands[0]].type;
    const bool samePointer = to.bits == program.pointerBits && from.bits == to.bits &&
                             (from.kind == ir::Type::Pointer || to.kind == ir::Type::Pointer);
    if (!samePointer && (from.kind != ir::Type::Signed || to.kind != ir::Type::Signed || to.bits < 32))
      return false;
  }
  return program.expressions[value].op == Op::Register &&
         contains(copies, program.expressions[value].variable());
}

/// The index of the successor that a branch takes only if the call failed, by returning a negative number or,
/// with `onNull`, null.
std::optional<std::size_t> failingSide(const ir::Program& program, const ir::Expr& test,
                                       const std::vector<ir::VariableId>& copies, bool onNull) {
  if (!test.isComparison()) return std::nullopt;
  const bool onLeft = isCopy(program, test.operands[0], copies);
  if (!onLeft && !isCopy(program, test.operands[1], copies)) return std::nullopt;
  const auto bound = program.constantOf(test.operands[onLeft ? 1 : 0]);
  if (test.op == Op::Equal || test.op == Op::NotEqual) {
    return bound == (onNull ? 0 : -1) ? std::optional<std::size_t>(test.op == Op::Equal ? 0 : 1)
                                      : std::nullopt;
  }
  const bool splitsAtZero = bound == ((test.op == Op::Less) == onLeft ? 0 : -1) &&
                            program.expressions[test.operands[0]].type.kind == ir::Type::Signed;
  return splitsAtZero && !onNull ? std::optional<std::size_t>(onLeft ? 0 : 1) : std::nullopt;
}

}  // namespace

void pinErrno(ir::Builder& builder, LibraryState& state, ir::CallId call, ir::VariableId result, NodeId after,
              bool onNull) {
  ir::Program& program = builder.program();
  std::vector<ir::VariableId> copies{result};
  for (int steps = 0; program.nodes[after].kind == NodeKind::Assign && steps < kLongestWay; ++steps) {
    const ir::Node& node = program.nodes[after];
    const bool copied = isCopy(program, node.value, copies);
    std::erase(copies, node.result);
    if (copied) copies.push_back(node.result);
    after = node.skip;
  }
  if (program.nodes[after].kind != NodeKind::Branch) return;
  const auto side = failingSide(program, program.expressions[program.nodes[after].value], copies, onNull);
  if (!side) return;
  const NodeId handler = program.nodes[after].successors[*side];
  builder.setCall(call);
  const NodeId start = builder.add({});
  builder.store(builder.address(state["$$errno"]), builder.unknown(ir::kInt, builder.read(result)), 4);
  builder.flowTo(handler);
  builder.setCall({});
  program.nodes[after].successors[*side] = start;
}

}  // namespace weft::frontend
