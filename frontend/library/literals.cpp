#include "frontend/library/literals.h"

namespace weft::frontend {

using ir::ExprId;
using ir::Op;
using ir::Storage;

namespace {

ExprId withoutCasts(const ir::Program& program, ExprId pointer) {
  while (program.expressions[pointer].op == Op::Cast || program.expressions[pointer].op == Op::Decay) {
    pointer = program.expressions[pointer].operands[0];
  }
  return pointer;
}

}  // namespace

const std::string* literalAt(const ir::Program& program, ExprId pointer) {
  const ir::Expr& core = program.expressions[withoutCasts(program, pointer)];
  const bool literal =
      core.op == Op::Address && program.variables[core.variable()].storage == Storage::Literal;
  return literal ? &program.variables[core.variable()].name : nullptr;
}

bool isInert(const ir::Program& program, ExprId pointer) {
  // No device has its registers in the first page.
  constexpr std::int64_t kPage = 4096;
  const ir::Expr& core = program.expressions[withoutCasts(program, pointer)];
  const bool isDevice =
      core.type.kind == ir::Type::Pointer && core.number >= kPage && core.number != ir::wrap(-1, core.type);
  return (core.op == Op::Constant && !isDevice) || literalAt(program, pointer) != nullptr;
}

}  // namespace weft::frontend
