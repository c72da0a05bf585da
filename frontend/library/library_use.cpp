#include "frontend/library/library_use.h"

#include "frontend/library/expansion.h"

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

LibraryUse::LibraryUse(const ir::Program& program, const Models& models) : program_(&program) {
  for (const ir::Variable& variable : program.variables) {
    if (variable.storage == ir::Storage::Library) filled_.insert(variable.name);
    if (variable.storage == ir::Storage::Literal) conversions_ += conversionsIn(variable.name);
  }
  sortUnique(conversions_);
  const auto note = [&](ir::FunctionId callee, const ir::Call& call) {
    const Model* model =
        !callee || program.functions[callee].entry ? nullptr : models.find(program.functions[callee].name);
    if (model != nullptr) noteCall(*model, call);
  };
  for (const ir::Call& call : program.calls) note(program.functionAt(call.callee), call);
  for (const ir::FunctionId taken : addressTakenFunctions(program).members()) note(taken, {});
}

std::optional<std::int64_t> LibraryUse::constantArgument(const ir::Call& call, std::size_t position) const {
  return position < call.arguments.size() ? program_->constantOf(call.arguments[position].value)
                                          : std::nullopt;
}

bool LibraryUse::allows(const Guard& guard, const ir::Call& call) const {
  if (guard.kind == Guard::Always || guard.kind == Guard::Uses)
    return std::ranges::all_of(guard.states, [&](const std::string& state) { return fills(state); });
  const auto number = constantArgument(call, guard.parameter);
  const bool listed = number && contains(guard.numbers, *number);
  return guard.kind == Guard::IsNot ? !listed : listed || (guard.kind == Guard::MayBe && !number);
}

void LibraryUse::noteCall(const Model& model, const ir::Call& call) {
  for (const Effect& effect : model.effects) {
    if (effect.verb == Verb::Reads || effect.guard.kind == Guard::Uses || !allows(effect.guard, call))
      continue;
    for (const Term& term : effect.terms) noteStates(term);
  }
}

void LibraryUse::noteStates(const Term& term) {
  if (term.kind == Term::State) filled_.insert(term.name);
  const bool callsState = term.kind == Term::Invocation && term.operands[0].loadedState() != nullptr;
  for (std::size_t index = callsState ? 1 : 0; index < term.operands.size(); ++index)
    noteStates(term.operands[index]);
}

}  // namespace weft::frontend
