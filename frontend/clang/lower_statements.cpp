// Lowers function bodies and statements: control flow, declarations and `cleanup` attributes.
#include <clang/AST/Attr.h>

#include "frontend/clang/attributes.h"
#include "frontend/clang/lowering.h"
#include "frontend/clang/openmp.h"
#include "ir/executable.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

FunctionLowering::FunctionLowering(UnitLowering& unit, ir::FunctionId function)
    : unit_(&unit), builder_(unit.unit().program), function_(function) {}

void FunctionLowering::assume(std::string message, bool onlyIfKept) const {
  program().assumptions.push_back({builder_.statement(), std::move(message), {}, onlyIfKept});
}

void FunctionLowering::run(const clang::FunctionDecl* definition) {
  const source::StatementId text = unit_->outline().function(definition);
  program().functions[function_].statement = text;
  scan(definition->getBody());
  builder_.beginFunction(function_);
  bindParameters(definition);
  statement(definition->getBody());
  builder_.endFunction();
  if (promisesResult(definition)) relyOnResult();
}

/// Puts a `strict` use of the result between every `return` and the exit, for attributes such as
/// `returns_nonnull`.
void FunctionLowering::relyOnResult() {
  builder_.replace(program().functions[function_].exit);
  builder_.relyOn(builder_.read(program().functions[function_].results.front()));
  program().functions[function_].exit = builder_.add({.kind = NodeKind::Exit});
}

void FunctionLowering::scan(const clang::Stmt* body) {
  std::vector<const clang::VarDecl*> cleanups;
  scan(body, cleanups, nullptr);
}

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
/// Finds the locals that cannot live in registers, and the cleanups in scope at each label.
void FunctionLowering::scan(const clang::Stmt* statement, std::vector<const clang::VarDecl*>& cleanups,
                            const clang::Stmt* region) {
  const std::size_t outer = cleanups.size();
  if (const auto* operation = dyn_cast<clang::UnaryOperator>(statement)) {
    const auto* use = dyn_cast<clang::DeclRefExpr>(operation->getSubExpr()->IgnoreParens());
    if (use != nullptr && operation->getOpcode() == clang::UO_AddrOf) addressed_.insert(use->getDecl());
  } else if (const auto* use = dyn_cast<clang::DeclRefExpr>(statement)) {
    if (region != nullptr && regions_.lookup(use->getDecl()) != region) captured_.insert(use->getDecl());
  } else if (const auto* label = dyn_cast<clang::LabelStmt>(statement)) {
    cleanupsAt_[label->getDecl()] = cleanups;
  } else if (const auto* taken = dyn_cast<clang::AddrLabelExpr>(statement)) {
    if (!contains(addressedLabels_, taken->getLabel())) addressedLabels_.push_back(taken->getLabel());
  } else if (const auto* declarations = dyn_cast<clang::DeclStmt>(statement)) {
    for (const clang::Decl* declared : declarations->decls()) {
      if (region != nullptr) regions_[declared] = region;
      if (!declared->hasAttr<clang::CleanupAttr>()) continue;
      cleanups.push_back(clang::cast<clang::VarDecl>(declared));
      addressed_.insert(declared);
    }
  } else if (const auto* directive = dyn_cast<clang::OMPExecutableDirective>(statement)) {
    if (classify(directive).isOutlined()) region = directive;
    for (clang::OMPClause* clause : directive->clauses()) {
      for (const clang::Stmt* operand : clause->children()) {
        if (operand != nullptr) scan(operand, cleanups, region);
      }
    }
    for (const clang::Expr* operand : clauseOperands(directive)) scan(operand, cleanups, region);
    if (const clang::Stmt* body = directiveBody(directive)) scan(body, cleanups, region);
    return;
  }
  for (const clang::Stmt* child : statement->children()) {
    if (child != nullptr) scan(child, cleanups, region);
  }
  if (isa<clang::CompoundStmt, clang::ForStmt>(statement)) cleanups.resize(outer);
}

VariableId FunctionLowering::addLocal(const clang::VarDecl* declaration) {
  const clang::QualType type = declaration->getType();
  const bool captured = captured_.contains(declaration);
  const bool inRegister = type->isScalarType() && !type->isAnyComplexType() && !type.isVolatileQualified() &&
                          !captured && !addressed_.contains(declaration);
  const VariableId id = builder_.addVariable(inRegister ? ir::Storage::Register : ir::Storage::Local,
                                             declaration->getNameAsString(), unit_->sizeOf(type));
  program().variables[id].type = unit_->typeOf(type);
  program().variables[id].record = unit_->records().recordOf(type);
  program().variables[id].captured = captured;
  return locals_[declaration] = id;
}

void FunctionLowering::bindParameters(const clang::FunctionDecl* definition) {
  std::vector<VariableId> parameters;
  for (const clang::ParmVarDecl* parameter : definition->parameters()) {
    const VariableId local = addLocal(parameter);
    const clang::QualType type = parameter->getType();
    const bool direct = program().variables[local].storage == ir::Storage::Register;
    const std::vector<VariableId> registers = direct ? std::vector{local} : leafRegisters(type);
    if (!direct) writeLeaves(named(parameter), registers);
    if (isNonNull(definition, parameter->getFunctionScopeIndex()))
      builder_.relyOn(builder_.read(registers.front()));
    parameters.insert(parameters.end(), registers.begin(), registers.end());
    if (type->isPointerType() && definition->isGlobal()) {
      unit_->unit().pointees.emplace_back(registers.front(), unit_->recordsIn(type->getPointeeType()));
      if (type->getPointeeType()->isPointerType()) unit_->unit().outParameters.push_back(registers.front());
    }
    evaluateSizes(parameter->getOriginalType());
  }
  if (definition->isVariadic()) {
    const VariableId rest =
        builder_.addVariable(ir::Storage::Local, "...",
                             unit_->isExecutable() ? ir::kVariadicSlot * ir::kMostVariadicArguments : 1);
    if (!unit_->isExecutable()) {
      parameters.push_back(builder_.temporary(ir::kOpaque));
      builder_.store(builder_.address(rest), builder_.read(parameters.back()), 1);
    }
    program().functions[function_].variadic = rest;
  }
  program().functions[function_].parameters = std::move(parameters);
  program().functions[function_].results = leafRegisters(definition->getReturnType());
}

NodeId FunctionLowering::labelOf(const void* key) {
  const auto [entry, isNew] = labels_.try_emplace(key);
  if (isNew) entry->second = builder_.label();
  return entry->second;
}

void FunctionLowering::statement(const clang::Stmt* statement) {
  if (statement == nullptr) return;
  const Owner owner(builder_, unit_->outline().find(statement));
  if (const auto* expression = dyn_cast<clang::Expr>(statement)) {
    inEitherOrder(expression, [&] { discard(expression); });
  } else if (const auto* compound = dyn_cast<clang::CompoundStmt>(statement)) {
    block(compound);
  } else if (const auto* declarations = dyn_cast<clang::DeclStmt>(statement)) {
    for (const clang::Decl* declared : declarations->decls()) declaration(declared);
  } else if (const auto* choice = dyn_cast<clang::IfStmt>(statement)) {
    ifStatement(choice);
  } else if (const auto* whileLoop = dyn_cast<clang::WhileStmt>(statement)) {
    loop(whileLoop->getCond(), whileLoop->getBody(), nullptr, true);
  } else if (const auto* doLoop = dyn_cast<clang::DoStmt>(statement)) {
    loop(doLoop->getCond(), doLoop->getBody(), nullptr, false);
  } else if (const auto* forLoop = dyn_cast<clang::ForStmt>(statement)) {
    const std::size_t outer = cleanups_.size();
    this->statement(forLoop->getInit());
    loop(forLoop->getCond(), forLoop->getBody(), forLoop->getInc(), true);
    runCleanups(outer);
    cleanups_.resize(outer);
  } else if (const auto* selection = dyn_cast<clang::SwitchStmt>(statement)) {
    switchStatement(selection);
  } else if (const auto* arm = dyn_cast<clang::SwitchCase>(statement)) {
    builder_.place(labelOf(arm));
    if (const NodeId entry = cases_.lookup(arm)) program().nodes[entry].statement = builder_.statement();
    this->statement(arm->getSubStmt());
  } else if (const auto* label = dyn_cast<clang::LabelStmt>(statement)) {
    builder_.place(labelOf(label->getDecl()));
    this->statement(label->getSubStmt());
  } else if (const auto* marked = dyn_cast<clang::AttributedStmt>(statement)) {
    for (const clang::Attr* attribute : marked->getAttrs()) {
      const auto* promise = dyn_cast<clang::CXXAssumeAttr>(attribute);
      if (promise != nullptr && !promise->getAssumption()->HasSideEffects(unit_->context()))
        builder_.relyOn(value(promise->getAssumption()));
    }
    this->statement(marked->getSubStmt());
  } else if (const auto* code = dyn_cast<clang::GCCAsmStmt>(statement)) {
    assembly(code);
  } else if (const auto* pragma = dyn_cast<clang::OMPExecutableDirective>(statement)) {
    directive(pragma);
  } else if (!isa<clang::NullStmt>(statement)) {
    jumpStatement(statement);
  }
}

void FunctionLowering::jumpStatement(const clang::Stmt* statement) {
  if (const auto* leave = dyn_cast<clang::ReturnStmt>(statement)) {
    returnStatement(leave);
  } else if (isa<clang::BreakStmt, clang::ContinueStmt>(statement)) {
    jump(isa<clang::BreakStmt>(statement) ? break_ : continue_);
  } else if (const auto* direct = dyn_cast<clang::GotoStmt>(statement)) {
    const std::vector<const clang::VarDecl*> there = cleanupsAt_.lookup(direct->getLabel());
    std::size_t shared = 0;
    while (shared < cleanups_.size() && contains(there, cleanups_[shared].first)) ++shared;
    jump({labelOf(direct->getLabel()), shared});
  } else if (const auto* computed = dyn_cast<clang::IndirectGotoStmt>(statement)) {
    std::vector<NodeId> targets;
    targets.reserve(addressedLabels_.size());
    for (const clang::LabelDecl* label : addressedLabels_) targets.push_back(labelOf(label));
    jumpToAnyOf(value(computed->getTarget()), targets);
  } else {
    unit_->refuse(statement);
  }
}

void FunctionLowering::block(const clang::CompoundStmt* block,
                             llvm::function_ref<void(const clang::Expr*)> last) {
  const std::size_t outer = cleanups_.size();
  for (const clang::Stmt* child : block->body()) {
    const auto* yielding =
        last && child == block->getStmtExprResult() ? dyn_cast<clang::ValueStmt>(child) : nullptr;
    if (yielding == nullptr || yielding->getExprStmt() == nullptr) {
      statement(child);
      continue;
    }
    for (const clang::Stmt* wrapper = child; !isa<clang::Expr>(wrapper); wrapper = *wrapper->child_begin()) {
      if (const auto* label = dyn_cast<clang::LabelStmt>(wrapper)) builder_.place(labelOf(label->getDecl()));
    }
    inEitherOrder(yielding->getExprStmt(), [&] { last(yielding->getExprStmt()); });
  }
  runCleanups(outer);
  cleanups_.resize(outer);
}

void FunctionLowering::declaration(const clang::Decl* declaration) {
  const Owner owner(builder_, unit_->outline().find(declaration));
  if (const auto* alias = dyn_cast<clang::TypedefNameDecl>(declaration))
    evaluateSizes(alias->getUnderlyingType());
  const auto* variable = dyn_cast<clang::VarDecl>(declaration);
  if (variable == nullptr) return;
  if (variable->isStaticLocal()) unit_->initialise(variable, builder_.statement());
  if (!variable->hasLocalStorage()) return;
  evaluateSizes(variable->getType());
  if (unit_->isExecutable() && variable->getType()->isVariableArrayType())
    callRuntime("check_array_size", {exactSize(variable->getType())});
  const Place local = named(variable);
  // On each turn of a loop, it starts with no value again.
  if (unit_->isExecutable() && !variable->hasInit() && local.variable && continue_.label)
    write(local, builder_.read(builder_.temporary(unit_->typeOf(local.type))));
  if (variable->hasInit())
    inEitherOrder(variable->getInit(), [&] { initialise(local, variable->getInit()); });
  if (!variable->hasAttr<clang::CleanupAttr>()) return;
  cleanups_.emplace_back(variable, builder_.statement());
  if (unit_->context().getLangOpts().Exceptions != 0)
    assume(
        "with -fexceptions, a cleanup also runs when its thread exits or is cancelled; it is taken to run "
        "only at the end of its scope");
}

void FunctionLowering::runCleanups(std::size_t downTo) {
  for (std::size_t index = cleanups_.size(); index-- > downTo;) {
    const auto [variable, declarator] = cleanups_[index];
    const Owner owner(builder_, declarator);
    const clang::FunctionDecl* callee = variable->getAttr<clang::CleanupAttr>()->getFunctionDecl();
    builder_.call({.callee = builder_.address(unit_->addressable(callee)),
                   .arguments = {{.value = named(variable).address}},
                   .name = source::originalName(callee->getName())});
  }
}

void FunctionLowering::jump(Target target) {
  if (target.cleanups == cleanups_.size()) {
    builder_.jump(target.label);
    return;
  }
  const NodeId cleaning = builder_.label();
  const NodeId after = builder_.label();
  builder_.jump(cleaning);
  builder_.flowTo(after);
  builder_.place(cleaning);
  runCleanups(target.cleanups);
  builder_.flowTo(target.label);
  builder_.place(after);
}

void FunctionLowering::jumpToAnyOf(ExprId chooser, const std::vector<NodeId>& labels) {
  builder_.add({.kind = NodeKind::Switch,
                .strict = true,
                .value = chooser,
                .successors = {labels.begin(), labels.end()}});
  builder_.stop();
}

void FunctionLowering::maybe(ExprId chooser, Action action) {
  const NodeId yes = builder_.label();
  const NodeId end = builder_.label();
  builder_.branch(chooser, yes, end);
  builder_.place(yes);
  action();
  builder_.place(end);
}

void FunctionLowering::test(const clang::Expr* condition, NodeId yes, NodeId no) {
  if (condition == nullptr) {
    builder_.branch(builder_.constant(ir::kInt, 1), yes, no);
    return;
  }
  const NodeId first(program().nodes.size());
  inEitherOrder(condition, [&] { this->condition(condition, yes, no); });
  // A blanked condition is `0`, so no skip edge may lead to `yes`, as it would under a `!`.
  for (NodeId id = first; id.index() < program().nodes.size(); id = NodeId(id.index() + 1)) {
    ir::Node& node = program().nodes[id];
    const bool decides = node.kind == NodeKind::Branch || node.kind == NodeKind::Jump;
    if (decides && node.skip == yes) node.skip = no;
  }
}

void FunctionLowering::ifStatement(const clang::IfStmt* test) {
  const NodeId yes = builder_.label();
  const NodeId end = builder_.label();
  const NodeId no = test->getElse() != nullptr ? builder_.label() : end;
  this->test(test->getCond(), yes, no);
  builder_.place(yes);
  statement(test->getThen());
  if (test->getElse() != nullptr) {
    builder_.flowTo(end);
    builder_.place(no);
    statement(test->getElse());
  }
  builder_.place(end);
}

void FunctionLowering::loop(const clang::Expr* condition, const clang::Stmt* body, const clang::Stmt* step,
                            bool testsFirst) {
  const NodeId top = builder_.label();
  const NodeId next = builder_.label();
  const NodeId end = builder_.label();
  builder_.place(top);
  if (testsFirst) {
    const NodeId inside = builder_.label();
    test(condition, inside, end);
    builder_.place(inside);
  }
  const Target outerBreak = std::exchange(break_, {end, cleanups_.size()});
  const Target outerContinue = std::exchange(continue_, {next, cleanups_.size()});
  statement(body);
  break_ = outerBreak;
  continue_ = outerContinue;
  builder_.place(next);
  statement(step);
  if (testsFirst) {
    builder_.flowTo(top);
  } else {
    test(condition, top, end);
  }
  builder_.place(end);
}

ExprId FunctionLowering::caseCondition(const clang::CaseStmt* label, ExprId chosen) {
  const auto bound = [&](const clang::Expr* limit) {
    const llvm::APSInt number = limit->EvaluateKnownConstInt(unit_->context());
    return builder_.constant(builder_.typeOf(chosen), number.extOrTrunc(64).getSExtValue());
  };
  if (label->getRHS() == nullptr) return builder_.make(Op::Equal, ir::kInt, {chosen, bound(label->getLHS())});
  return builder_.make(Op::And, ir::kInt,
                       {builder_.make(Op::LessEqual, ir::kInt, {bound(label->getLHS()), chosen}),
                        builder_.make(Op::LessEqual, ir::kInt, {chosen, bound(label->getRHS())})});
}

void FunctionLowering::switchStatement(const clang::SwitchStmt* choice) {
  const VariableId held = builder_.temporary(typeOf(choice->getCond()));
  inEitherOrder(choice->getCond(), [&] { builder_.assign(held, value(choice->getCond())); });
  const ExprId chosen = builder_.read(held);
  const NodeId end = builder_.label();
  // A value whose `case` is blanked goes where `default` does, and without that, past the switch.
  const NodeId otherwise =
      program().nodes.add({.kind = NodeKind::Case, .function = function_, .successors = {end}, .skip = end});
  std::vector<NodeId> arms{otherwise};
  for (const clang::SwitchCase* arm = choice->getSwitchCaseList(); arm != nullptr;
       arm = arm->getNextSwitchCase()) {
    const NodeId target = labelOf(arm);
    if (const auto* label = dyn_cast<clang::CaseStmt>(arm)) {
      const ExprId holds = caseCondition(label, chosen);
      arms.push_back(program().nodes.add(
          {.kind = NodeKind::Case, .function = function_, .value = holds, .skip = otherwise}));
    }
    cases_[arm] = isa<clang::CaseStmt>(arm) ? arms.back() : otherwise;
    program().nodes[cases_[arm]].successors = {target};
  }
  builder_.add({.kind = NodeKind::Switch, .value = chosen, .successors = {arms.rbegin(), arms.rend()}});
  builder_.stop();
  builder_.flowTo(end);
  const Target outerBreak = std::exchange(break_, {end, cleanups_.size()});
  statement(choice->getBody());
  break_ = outerBreak;
  builder_.place(end);
  for (const clang::SwitchCase* arm = choice->getSwitchCaseList(); arm != nullptr;
       arm = arm->getNextSwitchCase()) {
    labels_.erase(arm);
  }
}

void FunctionLowering::returnStatement(const clang::ReturnStmt* leave) {
  if (const clang::Expr* result = leave->getRetValue()) {
    const Owner owner(builder_, unit_->outline().find(result));
    inEitherOrder(result, [&] {
      const std::vector<ExprId> leaves = readLeaves(value(result), result->getType());
      const std::vector<VariableId> registers = program().functions[function_].results;
      for (const auto [target, leaf] : llvm::zip(registers, leaves)) builder_.assign(target, leaf);
    });
  }
  jump({program().functions[function_].exit, 0});
}

}  // namespace weft::frontend
