// Functions, the flow of control, and what a reduction does to both.
#include "machine/cleanup.h"
#include "machine/translator.h"

namespace weft::machine {

using ir::NodeId;
using ir::NodeKind;
using source::StatementId;

Translator::Translator(const Layout& layout, const Property& property, const Translation& how)
    : layout_(&layout),
      program_(&layout.program()),
      property_(&property),
      how_(&how),
      out_(layout),
      required_(program_->variables.size()),
      runtime_(program_->functions.size()) {
  for (const auto& [name, function] : layout.executable().runtime) runtime_.insert(function);
  for (const ir::Node& it : program_->nodes) {
    if (it.kind == NodeKind::Spawn && !program_->calls[it.call].outer)
      parents_[program_->functionAt(program_->calls[it.call].callee)] = it.function;
    if (it.kind == NodeKind::Assign && it.call) modelValues_[it.result] = it.value;
    if (it.kind != NodeKind::Library) continue;
    const ir::Call& call = program_->calls[it.call];
    const bool isArbitrary = it.ofUnknownCode && call.purity == ir::Call::Impure && call.name != "asm" &&
                             !call.name.starts_with("__builtin_");
    if (isArbitrary || call.name.starts_with("__VERIFIER_nondet_")) inputCalls_.insert(it.call);
  }
}

Code Translator::run() {
  Code& code = out_.code();
  code.functions.resize(program_->functions.size() + 1);
  if (!property_->formulas.empty()) {
    observer_ = addObserver(out_, property_->formulas);
    code.functions.back() = observer_.function;
  }
  require(program_->functions[program_->start].code);
  while (!open_.empty()) {
    const ir::Variable& variable = program_->variables[pop(open_)];
    if (variable.storage == ir::Storage::Code && program_->functions[variable.function].entry)
      translate(variable.function);
    for (const ir::InitialValue& part : variable.initial) {
      program_->forEachSubexpression(part.value, [&](const ir::Expr& it) {
        if (it.op == ir::Op::Address) require(it.variable());
      });
    }
  }
  cleanUp(code, {.keepsUnused = how_->keepsUnused, .keepsLoads = property_->races});
  return std::move(code);
}

void Translator::require(ir::VariableId variable) {
  if (required_.insert(variable)) open_.push_back(variable);
}

void Translator::translate(ir::FunctionId function) {
  const ir::Function& it = program_->functions[function_ = function];
  out_.beginFunction();
  labels_.clear();
  jumps_.clear();
  std::vector<Operand> parameters;
  for (const ir::VariableId parameter : it.parameters) parameters.push_back(out_.registerOf(parameter));
  if (parents_.contains(function)) parameters = {out_.temporary()};
  node_ = it.entry;
  translateNode();
  // NOLINTNEXTLINE(modernize-loop-convert): translating adds to the list
  for (std::size_t next = 0; next < jumps_.size(); ++next) {
    node_ = jumps_[next].second;
    if (!labels_.contains(node_)) translateNode();
    out_.code().instructions[jumps_[next].first].next = labels_[jumps_[next].second];
  }
  vm_function& made = out_.code().functions[function.index()] = out_.endFunction();
  made.parameters = out_.list(parameters);
  made.locals = std::max<unsigned>(layout_->localsOf(function).size(), it.outlined ? 1 : 0);
  made.variadic = it.variadic ? layout_->indexOf(it.variadic) + 1 : 0;
}

bool Translator::isKept(StatementId statement) const {
  if (how_->reduction == nullptr || !statement || runtime_.contains(function_)) return true;
  const StatementId function = program_->source.functionOf(statement);
  return !function || how_->reduction->kept.contains(statement) || !program_->source.isEditable(function);
}

bool Translator::isChosen(StatementId statement) const {
  return how_->reduction != nullptr &&
         std::ranges::binary_search(how_->reduction->choices, statement, {}, &source::Choice::statement);
}

bool Translator::isInSection(NodeId id) const {
  return program_->nodes[id].fused && isKept(program_->source.whole(program_->nodes[id].statement));
}

void Translator::goTo(NodeId target) {
  // A function that is declared not to return has returned.
  if (!target) {
    out_.stop(VM_UNDEFINED);
    return;
  }
  if (isInSection(node_) != isInSection(target)) out_.add(isInSection(target) ? VM_BEGIN : VM_END, ir::kInt);
  jumps_.emplace_back(out_.here(), target);
  out_.add(VM_JUMP, ir::kInt);
}

void Translator::when(vm_op op, ir::Type type, Operand condition, const std::function<void()>& taken) {
  const std::uint32_t test = out_.here();
  out_.add(op, type, condition);
  taken();
  out_.code().instructions[test].other = out_.here();
}

void Translator::refuse(const std::string& reason) {
  out_.code().refusals.push_back({node().statement, reason});
  out_.stop(VM_REFUSED);
}

void Translator::branch() {
  // These stand for a choice that the real program has, not for a value that the machine does not know.
  const bool isFree = at(node().value).op == ir::Op::Unknown && (node().ordering || node().call);
  const Operand condition = isFree ? 0 : value(node().value);
  when(isFree ? VM_CHOOSE : VM_BRANCH, at(node().value).type, condition, [&] { goTo(node().successors[0]); });
  goTo(node().successors[1]);
}

void Translator::chooseCase(bool freely) {
  const NodeId choice = node_;
  const auto isCase = [&](NodeId id) { return program_->nodes[id].kind == NodeKind::Case; };
  if (node().successors.empty() || !std::ranges::all_of(node().successors, isCase)) {
    refuse("a jump to a computed label");
    return;
  }
  for (const NodeId arm : node().successors) {
    const ir::Node& it = program_->nodes[arm];
    if (!it.value || !isKept(it.statement)) continue;
    out_.setOrigin(arm, node().statement, runtime_.contains(function_) ? VM_LIBRARY : 0);
    when(freely ? VM_CHOOSE : VM_BRANCH, ir::kInt, freely ? 0 : value(it.value), [&] { goTo(arm); });
  }
  goTo(program_->nodes[choice].successors.back());
}

void Translator::translateDropped() {
  const bool isValue = program_->source.statements[node().statement].kind == source::StatementKind::Value;
  if (isValue && node().kind == NodeKind::Assign) {
    assign(node().result,
           isChosen(node().statement) ? input(program_->variables[node().result].type) : out_.constant(0));
  } else if (!isValue && isChosen(node().statement) && !node().call) {
    if (node().kind == NodeKind::Switch) {
      chooseCase(true);
      return;
    }
    if (node().kind == NodeKind::Branch) when(VM_CHOOSE, ir::kInt, 0, [&] { goTo(node().successors[0]); });
    if (node().kind == NodeKind::Branch || node().kind == NodeKind::Jump) {
      goTo(node().successors.back());
      return;
    }
  }
  goTo(node().skip || node().successors.empty() ? node().skip : node().successors.back());
}

void Translator::enterFunction() {
  if (contains(property_->violations, program_->functions[function_].name)) out_.stop(VM_FAILED);
  if (function_ == program_->start) {
    if (!property_->formulas.empty()) observed({}, {});
  } else if (parents_.contains(function_)) {
    // Its parameter is the first register.
    out_.add(VM_STORE, out_.pointerType(), out_.compute(VM_LOCAL, out_.pointerType()), 1).flags |= VM_PRIVATE;
  }
}

void Translator::translateEffect() {
  switch (node().kind) {
    case NodeKind::Entry: enterFunction(); break;
    case NodeKind::Assign: assignment(); break;
    case NodeKind::Load: load(); break;
    case NodeKind::Store: store(); break;
    case NodeKind::Call: call(); break;
    case NodeKind::Library: libraryCall(); break;
    case NodeKind::Spawn: spawn(); break;
    case NodeKind::Join: {
      if (node().tentative) refuse("a join that may give up, from a model file");
      const Operand result = callRuntime("join_of_model", {value(node().value)});
      if (node().result) assign(node().result, result);
      break;
    }
    case NodeKind::Halt: out_.stop(VM_ENDED); break;
    case NodeKind::Nop:
      if (node().successors.empty() && node().call) refuse("a jump out of a function, from a model file");
      break;
    default:
      if (node().isSynchronisation()) synchronise();
  }
}

void Translator::translateNode() {
  labels_[node_] = out_.here();
  out_.setOrigin(node_, node().statement, runtime_.contains(function_) ? VM_LIBRARY : 0);
  if (!isKept(node().statement) && !node().initialises) {
    translateDropped();
  } else if (node().kind == NodeKind::Branch) {
    branch();
  } else if (node().kind == NodeKind::Switch) {
    chooseCase(false);
  } else if (node().kind == NodeKind::Exit) {
    std::vector<Operand> results;
    for (const ir::VariableId result : program_->functions[function_].results)
      results.push_back(out_.registerOf(result));
    out_.add(VM_RETURN, ir::kInt).other = out_.list(results);
  } else {
    translateEffect();
    goTo(node().successors.empty() ? NodeId() : node().successors[0]);
  }
}

Code translate(const Layout& layout, const Property& property, const Translation& how) {
  return Translator(layout, property, how).run();
}

}  // namespace weft::machine
