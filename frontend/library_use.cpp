#include "frontend/library_use.h"

namespace weft::frontend {

std::string conversionsIn(std::string_view format) {
  std::string letters;
  for (std::size_t at = format.find('%'); at != std::string_view::npos; at = format.find('%', at + 1)) {
    at = format.find_first_not_of("0123456789$#-+ '.*hljztLq", at + 1);
    if (at == std::string_view::npos) break;
    letters += format[at];
  }
  return letters;
}

LibraryUse::LibraryUse(const ir::Program& program, const Models& models) {
  for (const ir::Variable& variable : program.variables) {
    if (variable.storage == ir::Storage::Library) filled_.insert(variable.name);
    if (variable.storage == ir::Storage::Literal) conversions_ += conversionsIn(variable.name);
  }
  sortUnique(conversions_);
  for (const ir::Function& function : program.functions) {
    const Model* model = function.entry ? nullptr : models.find(function.name);
    if (model == nullptr) continue;
    for (const Effect& effect : model->effects) {
      if (effect.verb == Verb::Reads) continue;
      for (const Term& term : effect.terms) noteStates(term);
    }
  }
}

void LibraryUse::noteStates(const Term& term) {
  if (term.kind == Term::State) filled_.insert(term.name);
  const bool callsState = term.kind == Term::Invocation && term.operands[0].loadedState() != nullptr;
  for (std::size_t index = callsState ? 1 : 0; index < term.operands.size(); ++index)
    noteStates(term.operands[index]);
}

}  // namespace weft::frontend
