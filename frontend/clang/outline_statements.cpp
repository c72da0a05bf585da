// The outline of function bodies.
#include <clang/AST/Attr.h>
#include <clang/AST/Expr.h>
#include <clang/AST/StmtOpenMP.h>
#include <clang/Basic/SourceManager.h>

#include "frontend/clang/attributes.h"
#include "frontend/clang/openmp.h"
#include "frontend/clang/outline.h"
#include "source/lexer.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using source::Range;
using source::StatementId;
using source::StatementKind;

namespace {

/// The tokens that must be written out, not come from a macro, for a construct to be edited.
llvm::SmallVector<clang::SourceLocation, 4> punctuationOf(const clang::Stmt* statement) {
  if (const auto* test = dyn_cast<clang::IfStmt>(statement)) {
    return {test->getIfLoc(), test->getLParenLoc(), test->getRParenLoc(),
            test->getElse() != nullptr ? test->getElseLoc() : test->getIfLoc()};
  }
  if (const auto* loop = dyn_cast<clang::WhileStmt>(statement))
    return {loop->getLParenLoc(), loop->getRParenLoc()};
  if (const auto* loop = dyn_cast<clang::DoStmt>(statement))
    return {loop->getWhileLoc(), loop->getRParenLoc()};
  if (const auto* loop = dyn_cast<clang::ForStmt>(statement))
    return {loop->getLParenLoc(), loop->getRParenLoc()};
  if (const auto* choice = dyn_cast<clang::SwitchStmt>(statement)) {
    return {choice->getLParenLoc(), choice->getRParenLoc()};
  }
  if (const auto* label = dyn_cast<clang::SwitchCase>(statement))
    return {label->getKeywordLoc(), label->getColonLoc()};
  if (const auto* label = dyn_cast<clang::LabelStmt>(statement)) return {label->getIdentLoc()};
  if (const auto* block = dyn_cast<clang::CompoundStmt>(statement))
    return {block->getLBracLoc(), block->getRBracLoc()};
  return {statement->getBeginLoc()};
}

// The recursion below is bounded: the nesting of a unit is limited before it is outlined.
bool holdsStatements(const clang::Stmt* expression) {
  return expression != nullptr &&
         (isa<clang::StmtExpr>(expression) || llvm::any_of(expression->children(), holdsStatements));
}

/// Whether a parameter, or anything that a function declares, has the name `word`.
bool declaresName(const clang::FunctionDecl* definition, llvm::StringRef word) {
  std::vector<const clang::Decl*> open(definition->param_begin(), definition->param_end());
  open.insert(open.end(), definition->decls_begin(), definition->decls_end());
  while (!open.empty()) {
    const auto* named = dyn_cast<clang::NamedDecl>(pop(open));
    if (named == nullptr || isa<clang::FieldDecl, clang::LabelDecl>(named)) continue;
    if (named->getIdentifier() != nullptr && named->getName() == word) return true;
    if (const auto* tag = dyn_cast<clang::TagDecl>(named))
      open.insert(open.end(), tag->decls_begin(), tag->decls_end());
  }
  return false;
}

/// A C expression for zero in a type; empty for `void`. None if the type has no name, or if that is to be
/// written `inside` a function that shadows it, as `point scale(point point)` does.
std::optional<std::string> zeroOf(clang::QualType written, const clang::FunctionDecl* definition,
                                  bool inside) {
  if (written->isVoidType()) return "";
  if (written.getAtomicUnqualifiedType()->isScalarType()) return "0";
  for (const clang::QualType type : {written, written.getCanonicalType()}) {
    const std::string name = type.getAsString(definition->getASTContext().getPrintingPolicy());
    const auto isHidden = [&](std::string_view word) { return inside && declaresName(definition, word); };
    if (name.find("(unnamed") == std::string::npos && llvm::none_of(source::tokensOf(name), isHidden))
      return "(" + name + "){0}";
  }
  return std::nullopt;
}

std::optional<std::string> zeroArgumentsOf(const clang::FunctionDecl* definition) {
  // Compilers delete a call of such a function if its result is not used.
  if (purityOf(definition) != ir::Call::Impure) return std::nullopt;
  std::string list;
  for (const clang::ParmVarDecl* parameter : definition->parameters()) {
    const std::optional<std::string> zero = zeroOf(parameter->getType(), definition, false);
    if (!zero) return std::nullopt;
    list += (list.empty() ? "" : ", ") + *zero;
  }
  return list;
}

}  // namespace

StatementId Outline::add(StatementKind kind, Range range, StatementId parent) {
  const bool inert = kind == StatementKind::Function || kind == StatementKind::Block ||
                     kind == StatementKind::Label || kind == StatementKind::Value ||
                     kind == StatementKind::Declaration || kind == StatementKind::Declarator;
  return unit_->program.source.statements.add(
      {.kind = kind, .file = file_, .range = range, .head = range, .parent = parent, .executable = !inert});
}

StatementId Outline::function(const clang::FunctionDecl* definition) {
  enterFileOf(definition->getLocation());
  if (const StatementId known = find(definition)) return known;
  return addFunction(definition, extent(definition->getSourceRange()));
}

StatementId Outline::addFunction(const clang::FunctionDecl* definition, Extent whole) {
  const StatementId id = function_ = add(StatementKind::Function, whole.range, {});
  declarations_[definition] = id;
  at(id).symbol = symbol(definition);
  const std::optional<std::string> zero = zeroOf(definition->getReturnType(), definition, true);
  at(id).zero = zero.value_or("");
  at(id).zeroArguments = zeroArgumentsOf(definition);
  at(id).head = {whole.range.end - 1, whole.range.end};
  at(id).fixed =
      !whole.clean || !zero || !isDivisible(definition->getBody()) || definition->hasAttr<clang::NakedAttr>();
  addStatement(definition->getBody(), id);
  function_ = {};
  return id;
}

bool Outline::isDivisible(const clang::Stmt* statement) const {
  return llvm::all_of(punctuationOf(statement), [&](clang::SourceLocation token) { return inFile(token); }) &&
         llvm::all_of(bodiesOf(statement), [&](const clang::Stmt* body) { return extent(body).clean; });
}

// The recursion below is bounded: the nesting of a unit is limited before it is outlined.
StatementId Outline::addStatement(const clang::Stmt* statement, StatementId parent) {
  const Extent whole = extent(statement);
  StatementId id;
  if (isa<clang::OMPExecutableDirective>(statement)) {
    id = addDirective(statement, whole.range, parent);
  } else if (const auto* declaration = dyn_cast<clang::DeclStmt>(statement);
             declaration != nullptr && whole.clean) {
    id = addDeclaration({whole.range, {declaration->decl_begin(), declaration->decl_end()}}, parent);
  } else if (whole.clean && isDivisible(statement)) {
    id = addStructured(statement, whole.range, parent);
  }
  if (!id) {
    id = add(StatementKind::Simple, whole.range, parent);
    at(id).executable = !isa<clang::NullStmt>(statement);
    addNested(statement, id);
  }
  return statements_[statement] = id;
}

StatementId Outline::addTest(StatementKind kind, Range range, Range head, const clang::Stmt* condition,
                             StatementId parent) {
  const StatementId id = add(kind, range, parent);
  at(id).head = head;
  at(id).fixed = holdsStatements(condition);
  if (job_->outlinesNumbers && canonical_.contains(condition)) return id;
  kind == StatementKind::Clause ? addValuesIn(condition, id) : addCondition(condition, id);
  return id;
}

StatementId Outline::addStructured(const clang::Stmt* statement, Range range, StatementId parent) {
  const auto marks = punctuationOf(statement);
  const auto between = [&](std::size_t open) {
    return Range{offsetOf(marks[open]) + 1, offsetOf(marks[open + 1])};
  };
  const StatementId outerSwitch = switch_;
  StatementId id;
  if (const auto* block = dyn_cast<clang::CompoundStmt>(statement)) {
    addChildren(block, id = add(StatementKind::Block, range, parent));
  } else if (const auto* test = dyn_cast<clang::IfStmt>(statement)) {
    id = addTest(StatementKind::If, range, between(1), test->getCond(), parent);
    if (test->getElse() != nullptr) at(id).elseKeyword = extent({marks[3], marks[3]}).range;
  } else if (const auto* loop = dyn_cast<clang::WhileStmt>(statement)) {
    id = addTest(StatementKind::Loop, range, between(0), loop->getCond(), parent);
  } else if (const auto* repeat = dyn_cast<clang::DoStmt>(statement)) {
    const Range head{source::findOutsideBrackets(text(), offsetOf(marks[0]), "(") + 1, offsetOf(marks[1])};
    id = addTest(StatementKind::Loop, range, head, repeat->getCond(), parent);
  } else if (const auto* counted = dyn_cast<clang::ForStmt>(statement)) {
    id = addFor(counted, range, parent);
  } else if (const auto* choice = dyn_cast<clang::SwitchStmt>(statement)) {
    id = switch_ = addTest(StatementKind::Switch, range, between(0), choice->getCond(), parent);
  } else if (isa<clang::SwitchCase>(statement)) {
    id = addTest(StatementKind::Case, range, {range.begin, offsetOf(marks[1]) + 1}, nullptr, parent);
    if (switch_) at(id).companions.push_back(switch_);
  } else if (isa<clang::LabelStmt>(statement)) {
    const Range head{range.begin, source::findOutsideBrackets(text(), range.begin, ":") + 1};
    id = addTest(StatementKind::Label, range, head, nullptr, parent);
  } else if (isa<clang::GotoStmt, clang::BreakStmt, clang::ContinueStmt>(statement)) {
    id = add(StatementKind::Jump, range, parent);
  } else if (const auto* leave = dyn_cast<clang::ReturnStmt>(statement)) {
    id = add(StatementKind::Return, range, parent);
    if (leave->getRetValue() != nullptr) addValue(leave->getRetValue(), at(function_).zero, id);
  } else if (isa<clang::Expr>(statement)) {
    addValuesIn(statement, id = add(StatementKind::Simple, range, parent));
  }
  if (id) {
    for (const clang::Stmt* body : bodiesOf(statement)) addStatement(body, id);
  }
  switch_ = outerSwitch;
  return id;
}

StatementId Outline::addFor(const clang::ForStmt* loop, Range range, StatementId parent) {
  const std::uint32_t open = offsetOf(loop->getLParenLoc()) + 1;
  const std::uint32_t close = offsetOf(loop->getRParenLoc());
  const std::uint32_t first = source::findOutsideBrackets(text(), open, ";");
  if (first >= close) return {};
  const std::uint32_t second = source::findOutsideBrackets(text(), first + 1, ";");
  if (second >= close) return {};
  const auto tight = [&](std::uint32_t begin, std::uint32_t end) {
    return Range{source::skipTrivia(text(), begin), end};
  };
  const StatementId id =
      addTest(StatementKind::Loop, range, tight(first + 1, second), loop->getCond(), parent);
  const auto addClause = [&](const clang::Stmt* clause, Range where) {
    if (clause == nullptr) return;
    if (const auto* declaration = dyn_cast<clang::DeclStmt>(clause)) {
      const Group group{{where.begin, where.end + 1}, {declaration->decl_begin(), declaration->decl_end()}};
      const StatementId added = addDeclaration(group, id);
      statements_[clause] = added;
    } else {
      const StatementId added = addTest(StatementKind::Clause, where, where, clause, id);
      statements_[clause] = added;
    }
  };
  addClause(loop->getInit(), tight(open, first));
  addClause(loop->getInc(), tight(second + 1, close));
  return id;
}

StatementId Outline::addDirective(const clang::Stmt* statement, Range range, StatementId parent) {
  const Construct construct = classify(statement);
  const clang::Stmt* body = directiveBody(statement);
  if (construct.form == Form::Atomic || construct.form == Form::Other)
    return add(StatementKind::Simple, range, parent);
  const StatementId id = add(StatementKind::Directive, range, parent);
  if (body == nullptr) return id;
  at(id).head.end = std::max(offsetOf(statement->getEndLoc()), range.begin + 1);
  const auto* sections = dyn_cast<clang::CompoundStmt>(body);
  if (construct.form == Form::Sections && sections != nullptr) {
    const StatementId block = add(StatementKind::Block, {at(id).head.end, range.end}, id);
    const bool hasPrivate =
        llvm::any_of(clang::cast<clang::OMPExecutableDirective>(statement)->clauses(), makesPrivate);
    for (const clang::Stmt* section : sections->body()) {
      StatementId owner = block;
      if (!isa<clang::OMPSectionDirective>(section)) {
        owner = implicitSections_[section] = add(StatementKind::Directive, extent(section).range, block);
        at(owner).head.end = at(owner).head.begin;
        at(owner).executable = false;
      }
      const StatementId added = addStatement(section, owner);
      // With private variables, all sections stay: `lastprivate`, for one, takes its value from the last
      // section.
      if (hasPrivate) at(id).companions.push_back(owner == block ? added : owner);
    }
    return id;
  }
  for (const clang::ForStmt* loop : sharedLoops(statement)) {
    for (const clang::Stmt* part : std::initializer_list<const clang::Stmt*>{loop->getCond(), loop->getInc()})
      canonical_.insert(part);
  }
  addStatement(body, id);
  for (const clang::ForStmt* loop : sharedLoops(statement)) {
    std::vector<StatementId> header{find(loop), find(loop->getInit()), find(loop->getInc())};
    if (const auto* counter = clang::dyn_cast_or_null<clang::DeclStmt>(loop->getInit())) {
      header.push_back(find(*counter->decl_begin()));
    }
    llvm::copy_if(header, std::back_inserter(at(id).companions), [](StatementId part) { return bool(part); });
  }
  return id;
}

void Outline::addChildren(const clang::CompoundStmt* block, StatementId parent) {
  const std::vector<const clang::Stmt*> children(block->body_begin(), block->body_end());
  std::vector<Range> ranges;
  ranges.reserve(children.size());
  for (const clang::Stmt* child : children) ranges.push_back(extent(child).range);
  for (std::size_t first = 0, next = 1; first < children.size(); first = next++) {
    Range range = ranges[first];
    for (; next < children.size() && ranges[next].begin < range.end; ++next) {
      range.end = std::max(range.end, ranges[next].end);
    }
    const auto group = llvm::ArrayRef(children).slice(first, next - first);
    StatementId id;
    if (group.size() == 1) {
      id = addStatement(group.front(), parent);
    } else {
      id = add(StatementKind::Simple, range, parent);
      for (const clang::Stmt* member : group) {
        statements_[member] = id;
        addNested(member, id);
      }
    }
    // Later text may use a name that a macro declares.
    for (const clang::Stmt* member : group) {
      const auto* hidden = dyn_cast<clang::DeclStmt>(member);
      if (hidden == nullptr || at(id).kind != StatementKind::Simple) continue;
      for (const clang::Decl* declaration : hidden->decls()) addHiddenDeclaration(declaration, id);
    }
  }
}

/// Finds the written-out statements inside what a macro expands to, such as the body of a
/// `for_each(...)`.
void Outline::addNested(const clang::Stmt* statement, StatementId owner) {
  if (isa<clang::SwitchCase>(statement) && switch_) at(owner).companions.push_back(switch_);
  const StatementId outerSwitch = switch_;
  if (isa<clang::SwitchStmt>(statement)) switch_ = {};
  auto bodies = bodiesOf(statement);
  if (const auto* block = dyn_cast<clang::CompoundStmt>(statement))
    bodies.assign(block->body_begin(), block->body_end());
  for (const clang::Stmt* body : bodies) {
    const Extent inner = extent(body);
    if (inner.clean && inFile(body->getBeginLoc()) && inner.range.begin > at(owner).range.begin &&
        !isa<clang::DeclStmt>(body)) {
      at(owner).head.end = std::min(at(owner).head.end, at(owner).head.begin + 1);
      addStatement(body, owner);
    } else {
      addNested(body, owner);
    }
  }
  switch_ = outerSwitch;
}

}  // namespace weft::frontend
