// Lowers OpenMP directives. `parallel sections` is the cobegin/coend of Krinke's thesis: each section is one
// thread. Any other parallel region is one thread with any number of instances. A worksharing construct, such
// as `omp for`, is code that each instance may or may not run.
#include <map>

#include "frontend/clang/lowering.h"
#include "frontend/clang/openmp.h"

namespace weft::frontend {

using clang::isa;
using ir::ExprId;
using ir::NodeKind;
using ir::Primitive;

namespace {

/// A pseudo-variable that each unmodelled directive writes, and that the block of each one reads. So if one
/// such block stays, so do the directives that may order it, such as `taskwait` or a task that it depends on.
constexpr const char* kTaskOrder = "$omp tasks";
/// The state that the model of `omp_set_num_threads` writes.
constexpr const char* kTeamSize = "$teams";

}  // namespace

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
ExprId FunctionLowering::spawnRegion(const clang::OMPExecutableDirective* directive, const clang::Stmt* body,
                                     ExprId clauses) {
  const Construct construct = classify(directive);
  const bool many = !construct.cobegin;
  const ir::FunctionId id =
      builder_.declareFunction(program().functions[function_].name + (many ? ".parallel" : ".section"));
  program().functions[id].outlined = program().functions[function_].outlined = true;
  FunctionLowering region(*unit_, id);
  region.locals_ = locals_;
  region.addressed_ = addressed_;
  region.scan(body);
  region.builder_.beginFunction(id);
  region.builder_.setStatement(builder_.statement());
  // The lengths of variable-length arrays are in this function's registers, so they go through memory.
  std::map<ir::VariableId, const clang::Expr*> lengths;
  for (const auto& [size, length] : sizes_) lengths.emplace(length, size);
  for (const auto& [length, size] : lengths) {
    const Place passed = scratch(size->getType());
    program().variables[program().expressions[passed.address].variable()].captured = true;
    write(passed, builder_.read(length));
    region.sizes_[size] = region.builder_.temporary(typeOf(size));
    region.builder_.assign(region.sizes_[size], region.read(passed));
  }
  if (construct.form == Form::Block || construct.cobegin) {
    region.withPrivateCopies(directive, [&] { region.statement(body); });
  } else if (construct.form == Form::Other) {
    const ExprId order = region.builder_.load(ir::kInt, builder_.address(unit_->state(kTaskOrder)), 1);
    region.builder_.last().isVolatile = region.builder_.last().strict = true;
    region.worksharing(directive, order);
  } else {
    region.worksharing(directive, {});
  }
  region.builder_.endFunction();

  if (many) {
    const ExprId size = builder_.load(ir::kInt, builder_.address(unit_->state(kTeamSize)), 1);
    clauses = builder_.unknown(ir::kInt, clauses, size);
  }
  const ExprId handle = builder_.address(builder_.addVariable(ir::Storage::Thread, ""));
  const ir::CallId call =
      program().calls.add({.callee = builder_.address(program().functions[id].code), .handle = handle});
  builder_.add({.kind = NodeKind::Spawn, .many = many, .call = call, .value = clauses});
  return handle;
}

void FunctionLowering::cobegin(const clang::OMPExecutableDirective* directive, ExprId clauses) {
  std::vector<std::pair<source::StatementId, ExprId>> threads;
  for (const clang::Stmt* section : directiveBody(directive)->children()) {
    const bool marked = isa<clang::OMPSectionDirective>(section);
    const Owner owner(builder_,
                      marked ? unit_->outline().find(section) : unit_->outline().implicitSection(section));
    threads.emplace_back(builder_.statement(),
                         spawnRegion(directive, marked ? directiveBody(section) : section, clauses));
  }
  for (const auto& [section, handle] : threads) {
    const Owner owner(builder_, section);
    builder_.add({.kind = NodeKind::Join, .value = handle});
  }
}

void FunctionLowering::worksharing(const clang::OMPExecutableDirective* directive, ExprId clauses) {
  const clang::Stmt* body = directiveBody(directive);
  withPrivateCopies(directive, [&] {
    if (classify(directive).form != Form::Sections) {
      maybe(builder_.unknown(ir::kInt, clauses), [&] { statement(body); });
      return;
    }
    for (const clang::Stmt* section : body->children()) {
      const Owner owner(builder_, unit_->outline().implicitSection(section));
      maybe(builder_.unknown(ir::kInt, clauses), [&] { statement(section); });
    }
  });
  // `copyprivate` broadcasts one thread's value to the private copies of all the others.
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

/// The operands are marked `strict`, so that a reduction preserves their values: a wrong count, step or bound
/// is undefined behaviour.
ExprId FunctionLowering::evaluateClauses(const clang::OMPExecutableDirective* directive) {
  ExprId all;
  for (const clang::Expr* operand : clauseOperands(directive)) {
    const ir::VariableId held = builder_.temporary(typeOf(operand));
    builder_.assign(held, value(operand));
    builder_.last().strict = true;
    all = builder_.unknown(ir::kInt, all, builder_.read(held));
  }
  return all;
}

void FunctionLowering::directive(const clang::OMPExecutableDirective* directive) {
  const ExprId clauses = evaluateClauses(directive);
  const clang::Stmt* body = directiveBody(directive);
  const Construct construct = classify(directive);
  if (construct.cobegin) {
    cobegin(directive, clauses);
    return;
  }
  if (construct.parallel) {
    builder_.add({.kind = NodeKind::Join, .value = spawnRegion(directive, body, clauses)});
    return;
  }
  switch (construct.form) {
    case Form::Loop:
    case Form::Sections:
    case Form::Single:
      worksharing(directive, clauses);
      if (!directive->hasClausesOfKind<clang::OMPNowaitClause>()) barrier();
      break;
    case Form::Simd:
    case Form::Master: worksharing(directive, clauses); break;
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
             "parallel with all that follows");
      builder_.add({.kind = NodeKind::Fence});
      builder_.store(builder_.address(unit_->state(kTaskOrder)), builder_.unknown(ir::kInt, clauses), 0);
      builder_.last().isVolatile = true;
      // Point the event handle of a detached task at `kTaskOrder`, so that the call which fulfils the event
      // stays.
      if (const auto* detach = directive->getSingleClause<clang::OMPDetachClause>()) {
        const clang::Expr* event = detach->getEventHandler()->IgnoreImpCasts();
        write(place(event), builder_.cast(typeOf(event), builder_.address(unit_->state(kTaskOrder))));
      }
      if (body != nullptr) spawnRegion(directive, body, clauses);
  }
}

}  // namespace weft::frontend
