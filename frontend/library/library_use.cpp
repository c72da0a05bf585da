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

namespace {

/// glibc's initialisers for recursive and error-checking mutexes set this member.
bool setsMutexKind(const ir::Program& program, ir::FieldId member, ir::ExprId value) {
  return member && program.types.fields[member].name == "__kind" && program.constantOf(value) != 0;
}

/// Whether a mutex may be of a kind that can fail, though no call of the program says so.
bool hidesMutexKinds(const ir::Program& program, const Models& models) {
  const auto isMain = [](const ir::Function& it) { return it.entry && it.name == "main"; };
  const auto hasKind = [&](const ir::Variable& variable) {
    return std::ranges::any_of(variable.initial, [&](const ir::InitialValue& initial) {
      return setsMutexKind(program, initial.field, initial.value);
    });
  };
  const auto storesKind = [&](const ir::Node& node) {
    return node.kind == ir::NodeKind::Store &&
           setsMutexKind(program, program.expressions[node.address].field, node.value);
  };
  const auto sharesMutex = [&](const ir::Call& call) {
    const ir::FunctionId callee = call.callee ? program.functionAt(call.callee) : ir::FunctionId();
    if (!callee || program.functions[callee].entry) return false;
    const bool unknown = models.find(program.functions[callee].name) == nullptr;
    return std::ranges::any_of(call.arguments, [&](const ir::Argument& argument) {
      bool outside = unknown;
      program.forEachSubexpression(argument.value, [&](const ir::Expr& part) {
        outside |= part.op == ir::Op::Address && !program.variables[part.variable()].defined;
      });
      return outside && (argument.role == ir::Argument::Lock || argument.role == ir::Argument::HolderOfLock);
    });
  };
  return std::ranges::none_of(program.functions, isMain) || std::ranges::any_of(program.variables, hasKind) ||
         std::ranges::any_of(program.nodes, storesKind) || std::ranges::any_of(program.calls, sharesMutex);
}

}  // namespace

LibraryUse::LibraryUse(const ir::Program& program, const Models& models) : program_(&program) {
  for (const ir::Variable& variable : program.variables) {
    if (variable.storage == ir::Storage::Library) filled_.insert(variable.name);
    if (variable.storage == ir::Storage::Literal) conversions_ += conversionsIn(variable.name);
  }
  sortUnique(conversions_);
  if (hidesMutexKinds(program, models)) filled_.insert("$mutex_kinds");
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
  if (guard.kind == Guard::Always) return true;
  if (guard.isOnStates()) {
    return std::ranges::all_of(guard.states, [&](const std::string& state) { return fills(state); }) ==
           (guard.kind == Guard::Uses);
  }
  const auto number = constantArgument(call, guard.parameter);
  const bool listed = number && contains(guard.numbers, *number);
  return guard.kind == Guard::IsNot ? !listed : listed || (guard.kind == Guard::MayBe && !number);
}

void LibraryUse::noteCall(const Model& model, const ir::Call& call) {
  for (const Effect& effect : model.effects) {
    if (effect.verb == Verb::Reads || effect.guard.isOnStates() || !allows(effect.guard, call)) continue;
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
