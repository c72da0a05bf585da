#include "memory/call_matching.h"

namespace weft::memory {

CallMatching::CallMatching(const ir::Program& program) : program_(&program) {
  for (const auto& [from, to] : program.types.signatureConversions) {
    exposed_.insert(from);
    if (to != 0) recast_.insert({from, to});
  }
}

CallMatching::Match CallMatching::match(const ir::Call& call, const ir::Function& function) const {
  if (program_->functionAt(call.callee) || call.outer || !function.statement) return Yes;
  // A function that is converted while it has no prototype may be any.
  const bool exposed =
      exposed_.contains(function.signature) || exposed_.contains(0) || !program_->types.strictAliasing;
  const std::size_t needed = function.parameters.size() - (function.variadic ? 1 : 0);
  if (call.arguments.size() < needed) return exposed ? Unlikely : No;
  if (call.signature == 0 || function.signature == 0 || call.signature == function.signature) return Yes;
  if (!exposed) return No;
  // Surplus arguments do no harm on common machines, and programs that cast rely on that.
  const bool cast = recast_.contains(call.signature) && recast_.contains(function.signature);
  return cast || call.arguments.size() == needed ? Yes : Unlikely;
}

}  // namespace weft::memory
