// OpenMP. `parallel sections` is the thesis's cobegin/coend: one thread a section. A `parallel`
// region is one thread with any number of instances, and the work that it shares out is work that
// each instance may or may not do.
#include "frontend/clang/lowering.h"
#include "frontend/clang/openmp.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using ir::ExprId;
using ir::NodeKind;
using ir::Primitive;

namespace {

const clang::VarDecl* variableIn(const clang::Stmt* operand) {
  const auto* expression = clang::dyn_cast_or_null<clang::Expr>(operand);
  const auto* use =
      expression != nullptr ? dyn_cast<clang::DeclRefExpr>(expression->IgnoreParenImpCasts()) : nullptr;
  return use != nullptr ? dyn_cast<clang::VarDecl>(use->getDecl()) : nullptr;
}

struct PrivateCopy {
  const clang::VarDecl* variable = nullptr;
  bool copiedIn = false;
  bool copiedOut = false;
  bool reduced = false;
};

/// An array section in a reduction is left shared, which only adds dependences.
std::vector<PrivateCopy> privateCopies(const clang::OMPExecutableDirective* directive) {
  std::vector<PrivateCopy> copies;
  const auto copyOf = [&](const clang::VarDecl* variable) -> PrivateCopy& {
    const auto known = std::ranges::find(copies, variable, &PrivateCopy::variable);
    return known != copies.end() ? *known : copies.emplace_back(PrivateCopy{variable});
  };
  for (clang::OMPClause* clause : directive->clauses()) {
    if (!isa<clang::OMPPrivateClause, clang::OMPFirstprivateClause, clang::OMPLastprivateClause,
             clang::OMPReductionClause, clang::OMPLinearClause>(clause)) {
      continue;
    }
    for (const clang::Stmt* operand : clause->children()) {
      const clang::VarDecl* variable = variableIn(operand);
      if (variable == nullptr || variable->isImplicit()) continue;
      PrivateCopy& copy = copyOf(variable);
      copy.copiedIn |= isa<clang::OMPFirstprivateClause, clang::OMPLinearClause>(clause);
      copy.copiedOut |= isa<clang::OMPLastprivateClause, clang::OMPLinearClause>(clause);
      copy.reduced |= isa<clang::OMPReductionClause>(clause);
    }
  }
  for (const clang::ForStmt* loop : sharedLoops(directive)) {
    const auto* start = clang::dyn_cast_or_null<clang::BinaryOperator>(loop->getInit());
    if (const clang::VarDecl* counter = start != nullptr ? variableIn(start->getLHS()) : nullptr)
      copyOf(counter);
  }
  return copies;
}

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
void FunctionLowering::withPrivateCopies(const clang::OMPExecutableDirective* directive, Action body) {
  const std::vector<PrivateCopy> copies = privateCopies(directive);
  const auto outer = locals_;
  std::vector<Place> originals;
  for (const PrivateCopy& copy : copies) {
    originals.push_back(named(copy.variable));
    addLocal(copy.variable);
    if (copy.copiedIn) write(named(copy.variable), read(originals.back()));
  }
  body();
  for (const auto [copy, original] : llvm::zip(copies, originals)) {
    const PrivateCopy& wanted = copy;
    const Place& shared = original;
    if (!copy.copiedOut && !copy.reduced) continue;
    maybe(builder_.unknown(ir::kInt), [&] {
      ExprId result = read(named(wanted.variable));
      if (wanted.reduced && !isAggregate(shared.type)) result = builder_.either(result, read(shared));
      write(shared, result);
    });
  }
  for (const PrivateCopy& copy : copies) locals_[copy.variable] = outer.lookup(copy.variable);
}

ExprId FunctionLowering::spawnRegion(const clang::OMPExecutableDirective* directive, const clang::Stmt* body,
                                     bool many) {
  const ir::FunctionId id =
      builder_.declareFunction(program().functions[function_].name + (many ? ".parallel" : ".section"));
  program().functions[id].outlined = program().functions[function_].outlined = true;
  FunctionLowering region(*unit_, id);
  region.locals_ = locals_;
  region.addressed_ = addressed_;
  region.scan(body);
  region.builder_.beginFunction(id);
  region.builder_.setStatement(builder_.statement());
  const Form form = classify(directive).form;
  if (form == Form::Loop) {
    region.worksharing(directive);
  } else if (form == Form::Other) {
    region.maybe(region.builder_.unknown(ir::kInt), [&] { region.statement(body); });
  } else {
    region.withPrivateCopies(directive, [&] { region.statement(body); });
  }
  region.builder_.endFunction();

  const ExprId handle = builder_.address(builder_.addVariable(ir::Storage::Thread, ""));
  const ir::CallId call =
      program().calls.add({.callee = builder_.address(program().functions[id].code), .handle = handle});
  builder_.add({.kind = NodeKind::Spawn, .many = many, .call = call});
  return handle;
}

void FunctionLowering::parallelSections(const clang::OMPExecutableDirective* directive) {
  std::vector<std::pair<ir::StatementId, ExprId>> threads;
  for (const clang::Stmt* section : directiveBody(directive)->children()) {
    const bool marked = isa<clang::OMPSectionDirective>(section);
    const Owner owner(builder_,
                      marked ? unit_->outline().find(section) : unit_->outline().implicitSection(section));
    threads.emplace_back(builder_.statement(),
                         spawnRegion(directive, marked ? directiveBody(section) : section, false));
  }
  for (const auto& [section, handle] : threads) {
    const Owner owner(builder_, section);
    builder_.add({.kind = NodeKind::Join, .value = handle});
  }
}

void FunctionLowering::worksharing(const clang::OMPExecutableDirective* directive) {
  const clang::Stmt* body = directiveBody(directive);
  withPrivateCopies(directive, [&] {
    if (classify(directive).form != Form::Sections) {
      maybe(builder_.unknown(ir::kInt), [&] { statement(body); });
      return;
    }
    for (const clang::Stmt* section : body->children()) {
      const Owner owner(builder_, unit_->outline().implicitSection(section));
      maybe(builder_.unknown(ir::kInt), [&] { statement(section); });
    }
  });
  // One thread's value goes to the private copies of all the others.
  for (const auto* clause : directive->getClausesOfKind<clang::OMPCopyprivateClause>()) {
    for (const clang::Expr* operand : clause->varlists()) {
      const Place broadcast{.address = builder_.address(unit_->state("$copyprivate")),
                            .type = operand->getType()};
      write(broadcast, value(operand));
      barrier();
      write(place(operand), read(broadcast));
    }
  }
}

/// All barriers count as one, since every thread of a team must meet the same ones.
void FunctionLowering::barrier() {
  const ExprId team = builder_.address(unit_->state("$omp barrier"));
  builder_.synchronise(NodeKind::Post, Primitive::Barrier, team);
  builder_.synchronise(NodeKind::Wait, Primitive::Barrier, team);
}

void FunctionLowering::directive(const clang::OMPExecutableDirective* directive) {
  for (clang::OMPClause* clause : directive->clauses()) {
    if (!isa<clang::OMPIfClause, clang::OMPNumThreadsClause, clang::OMPScheduleClause>(clause)) continue;
    for (const clang::Stmt* operand : clause->children()) {
      if (operand == nullptr) continue;
      builder_.assign(builder_.temporary(ir::kOpaque), value(clang::cast<clang::Expr>(operand)));
      builder_.last().strict = true;
    }
  }
  const clang::Stmt* body = directiveBody(directive);
  const Construct construct = classify(directive);
  if (construct.parallel && construct.form == Form::Sections) {
    parallelSections(directive);
    return;
  }
  if (construct.parallel) {
    builder_.add({.kind = NodeKind::Join, .value = spawnRegion(directive, body, true)});
    return;
  }
  switch (construct.form) {
    case Form::Loop:
    case Form::Sections:
    case Form::Single:
      worksharing(directive);
      if (!directive->hasClausesOfKind<clang::OMPNowaitClause>()) barrier();
      break;
    case Form::Master: worksharing(directive); break;
    case Form::Section: statement(body); break;
    case Form::Barrier: barrier(); break;
    case Form::Flush: builder_.add({.kind = NodeKind::Fence}); break;
    case Form::Critical: {
      const std::string name =
          clang::cast<clang::OMPCriticalDirective>(directive)->getDirectiveName().getAsString();
      const ExprId mutex =
          builder_.address(unit_->state(name.empty() ? "$omp critical" : "$omp critical " + name));
      builder_.synchronise(NodeKind::Lock, Primitive::Mutex, mutex);
      statement(body);
      builder_.synchronise(NodeKind::Unlock, Primitive::Mutex, mutex);
      break;
    }
    case Form::Atomic:
      relaxed_ = true;
      indivisibly(true, [&] { statement(body); });
      relaxed_ = false;
      break;
    default:
      assume("'omp " + llvm::omp::getOpenMPDirectiveName(directive->getDirectiveKind()).str() +
             "' is not modelled: it is taken to order memory, and its block to run any number of times, in "
             "parallel "
             "with all that follows");
      builder_.add({.kind = NodeKind::Fence});
      if (body != nullptr) spawnRegion(directive, body, true);
  }
}

}  // namespace weft::frontend
