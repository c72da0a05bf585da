// The outline of declarations, at file scope and in blocks.
#include <clang/AST/Attr.h>
#include <clang/AST/DeclOpenMP.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>

#include "frontend/clang/outline.h"
#include "source/lexer.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using source::Range;
using source::StatementId;
using source::StatementKind;

namespace {

const clang::FunctionDecl* asDefinition(const clang::Decl* declaration) {
  const auto* function = dyn_cast<clang::FunctionDecl>(declaration);
  return function != nullptr && function->doesThisDeclarationHaveABody() ? function : nullptr;
}

bool hasSkippedBody(const clang::Decl* declaration) {
  const auto* function = dyn_cast<clang::FunctionDecl>(declaration);
  return function != nullptr && function->hasSkippedBody();
}

/// Whether a declaration must stay even if all the variables and functions declared with it go: a typedef, a
/// named struct, an enum or a static assertion. Uses of these are not tracked.
bool outlivesItsDeclarators(const clang::Decl* declaration) {
  const auto* record = dyn_cast<clang::RecordDecl>(declaration);
  if (record == nullptr) return !isa<clang::VarDecl, clang::FunctionDecl>(declaration);
  return record->getIdentifier() != nullptr || llvm::any_of(record->decls(), llvm::IsaPred<clang::TagDecl>);
}

/// The start of the declarator whose name is at `name`: its leftmost `*` or `(`.
std::uint32_t declaratorStart(std::string_view text, std::uint32_t from, std::uint32_t name) {
  std::uint32_t start = name;
  for (std::uint32_t at = source::skipTrivia(text, from); at < name;) {
    const std::uint32_t end = source::nextPiece(text, at).end;
    const std::string_view token = text.substr(at, end - at);
    if (token == "*" || token == "(") start = std::min(start, at);
    if (token == ")" || token == "}") start = name;
    at = source::skipTrivia(text, end);
  }
  return start;
}

/// Whether it is a pragma, such as `omp threadprivate` or `omp declare reduction`. Its text always stays.
bool isPragma(const clang::Decl* declaration) {
  return isa<clang::OMPThreadPrivateDecl, clang::OMPDeclareReductionDecl, clang::OMPDeclareMapperDecl,
             clang::OMPAllocateDecl, clang::OMPRequiresDecl>(declaration) &&
         declaration->getLocation().isFileID();
}

/// Whether a declaration must stay even if no code uses it: the linker uses it, or an OpenMP pragma that
/// always stays refers to it.
bool isPinned(const clang::Decl* declaration) {
  return llvm::any_of(
      declaration->attrs(),
      llvm::IsaPred<clang::UsedAttr, clang::SectionAttr, clang::ConstructorAttr, clang::DestructorAttr,
                    clang::AliasAttr, clang::OMPThreadPrivateDeclAttr, clang::OMPDeclareTargetDeclAttr,
                    clang::OMPDeclareSimdDeclAttr, clang::OMPDeclareVariantAttr, clang::OMPAllocateDeclAttr>);
}

}  // namespace

source::SymbolId Outline::symbol(const clang::NamedDecl* declaration) {
  const auto [entry, isNew] = symbols_.try_emplace(declaration->getCanonicalDecl());
  if (isNew) {
    const clang::Decl* latest = declaration->getMostRecentDecl();
    // Use the name that the linker sees, which an `asm` label can change. Labels in system headers are
    // ignored: they only choose among variants of one library function.
    llvm::StringRef name = declaration->getName();
    const auto* label = latest->getAttr<clang::AsmLabelAttr>();
    if (label != nullptr && declaration->hasExternalFormalLinkage() &&
        !sources_->isInSystemHeader(label->getLocation()))
      name = label->getLabel();
    const auto* reference =
        latest->hasAttr<clang::WeakRefAttr>() ? latest->getAttr<clang::AliasAttr>() : nullptr;
    entry->second = unit_->program.source.symbols.add(
        {.name = (reference != nullptr ? reference->getAliasee() : name).str(),
         .external = reference != nullptr || declaration->hasExternalFormalLinkage(),
         .pinned = llvm::any_of(declaration->redecls(), isPinned)});
  }
  return entry->second;
}

std::vector<Outline::Group> Outline::topLevelGroups() {
  std::vector<Group> groups;
  for (const clang::Decl* declaration : context_->getTranslationUnitDecl()->decls()) {
    if (declaration->isImplicit() || !inFile(sources_->getExpansionLoc(declaration->getLocation()))) continue;
    if (isPragma(declaration)) continue;
    Extent where = extent(declaration->getSourceRange());
    const bool inMacro = declaration->getEndLoc().isMacroID() && !where.clean;
    if (hasSkippedBody(declaration)) {
      const std::uint32_t open = source::findOutsideBrackets(text(), where.range.end, "{");
      where.range.end = source::findOutsideBrackets(text(), open + 1, "}") + 1;
    } else if (asDefinition(declaration) == nullptr && !inMacro && !isa<clang::EmptyDecl>(declaration) &&
               text().substr(where.range.begin, 1) != "#") {
      // A tag in a function's return type ends before that function's body.
      const std::uint32_t stop =
          source::findOutsideBrackets(text(), where.range.end, isa<clang::TagDecl>(declaration) ? ";{" : ";");
      if (text().substr(stop, 1) == ";") where.range.end = stop + 1;
    }
    Group group{where.range, {declaration}, where.clean};
    while (!groups.empty() && group.range.begin < groups.back().range.end) {
      Group earlier = pop(groups);
      earlier.range = {std::min(earlier.range.begin, group.range.begin),
                       std::max(earlier.range.end, group.range.end)};
      earlier.declarations.insert(earlier.declarations.end(), group.declarations.begin(),
                                  group.declarations.end());
      earlier.clean &= group.clean;
      group = std::move(earlier);
    }
    groups.push_back(std::move(group));
  }
  return groups;
}

void Outline::addMainFile() {
  enterFileOf(sources_->getLocForStartOfFile(sources_->getMainFileID()));
  std::uint32_t previousEnd = 0;
  for (Group& group : topLevelGroups()) {
    group.range.begin =
        source::startWithPrefix(text(), std::exchange(previousEnd, group.range.end), group.range.begin);
    if (llvm::any_of(group.declarations, hasSkippedBody)) {
      addSkippedBody(group);
      continue;
    }
    if (llvm::none_of(group.declarations, asDefinition)) {
      addDeclaration(group, {});
      continue;
    }
    // Where a macro makes the head of a function and more, as in test frameworks, that text always stays. The
    // body can be edited all the same.
    const bool removable = group.clean && group.declarations.size() == 1;
    for (const clang::Decl* declaration : group.declarations) {
      if (const auto* named = dyn_cast<clang::DeclaratorDecl>(declaration); named != nullptr && !removable) {
        const source::SymbolId pinned = symbol(named);
        unit_->program.source.symbols[pinned].pinned = true;
      }
      if (const clang::FunctionDecl* definition = asDefinition(declaration)) {
        const bool endsGroup =
            inFile(definition->getEndLoc()) && offsetOf(definition->getEndLoc()) + 1 == group.range.end;
        addFunction(definition, {group.range, endsGroup});
      }
    }
  }
}

/// A body that Clang has not parsed stays, and so does all that it may name.
void Outline::addSkippedBody(const Group& group) {
  at(add(StatementKind::Declaration, group.range, {})).fixed = true;
  for (const clang::ValueDecl* named :
       namedInAssembly(*context_, text().substr(group.range.begin, group.range.end - group.range.begin)))
    noteMention(named, {});
}

std::vector<Range> Outline::declaratorRanges(const std::vector<const clang::DeclaratorDecl*>& declarators,
                                             Range whole) const {
  std::vector<Range> ranges;
  for (const clang::DeclaratorDecl* declarator : declarators) {
    if (!inFile(declarator->getLocation())) return {};
    const std::uint32_t name = offsetOf(declarator->getLocation());
    const std::uint32_t begin = ranges.empty() ? declaratorStart(text(), whole.begin, name)
                                               : source::skipTrivia(text(), ranges.back().end + 1);
    if (begin > name) return {};
    ranges.push_back({begin, source::findOutsideBrackets(text(), begin, ",;")});
    if (ranges.back().end < name) return {};
  }
  return !ranges.empty() && ranges.back().end + 1 == whole.end ? ranges : std::vector<Range>();
}

StatementId Outline::addDeclaration(const Group& group, StatementId parent) {
  const auto variablyModified = [](const clang::Decl* declaration) {
    const auto* name = dyn_cast<clang::TypedefNameDecl>(declaration);
    return name != nullptr && name->getUnderlyingType()->isVariablyModifiedType();
  };
  std::vector<const clang::DeclaratorDecl*> declarators;
  for (const clang::Decl* declaration : group.declarations) {
    if (const auto* declarator = dyn_cast<clang::DeclaratorDecl>(declaration))
      declarators.push_back(declarator);
  }
  std::vector<Range> ranges = declaratorRanges(declarators, group.range);
  const bool separable = !ranges.empty();
  if (function_ &&
      (llvm::any_of(group.declarations, variablyModified) || (!separable && declarators.size() > 1))) {
    const StatementId id = add(StatementKind::Simple, group.range, parent);
    for (const clang::Decl* declaration : group.declarations) addHiddenDeclaration(declaration, id);
    return id;
  }
  const StatementId id = add(StatementKind::Declaration, group.range, parent);
  at(id).fixed =
      !group.clean || declarators.empty() || llvm::any_of(group.declarations, outlivesItsDeclarators);
  ranges.resize(declarators.size(), group.range);
  for (std::size_t index = 0; index < declarators.size(); ++index) {
    const StatementId declarator = add(StatementKind::Declarator, ranges[index], id);
    declarations_[declarators[index]] = declarator;
    at(declarator).symbol = symbol(declarators[index]);
    at(declarator).fixed = !separable;
    if (const auto* variable = dyn_cast<clang::VarDecl>(declarators[index]))
      addInitialiser(variable, declarator);
  }
  return id;
}

void Outline::addHiddenDeclaration(const clang::Decl* declaration, StatementId owner) {
  if (isa<clang::DeclaratorDecl>(declaration)) {
    inseparable_[declaration->getCanonicalDecl()] = owner;
  } else {
    // Uses of types and enumerators are not tracked, so the statement stays whenever its parent does.
    at(at(owner).parent).companions.push_back(owner);
  }
}

void Outline::addInitialiser(const clang::VarDecl* variable, StatementId declarator) {
  if (!variable->hasLocalStorage()) {
    at(declarator).executable = variable->hasInit();
    return;
  }
  const clang::QualType written = variable->getTypeSourceInfo() != nullptr
                                      ? variable->getTypeSourceInfo()->getType()
                                      : variable->getType();
  const bool runsAnyway =
      variable->getType()->isVariablyModifiedType() || variable->hasAttr<clang::CleanupAttr>();
  if (!variable->hasInit() && !runsAnyway) return;
  const Range range = at(declarator).range;
  const std::uint32_t equals = source::findOutsideBrackets(text(), range.begin, "=;");
  // A `const` scalar keeps its initialiser, since compilers let it be used in constant expressions.
  const bool constant = variable->getType().isConstQualified() && variable->getType()->isScalarType() &&
                        variable->hasInit() && variable->getInit()->isConstantInitializer(*context_, false);
  if (runsAnyway || constant || variable->isConstexpr() || at(declarator).fixed || equals >= range.end ||
      written->isIncompleteArrayType() || variable->getType()->getContainedDeducedType() != nullptr) {
    at(declarator).executable = true;
    inseparable_[variable->getCanonicalDecl()] = declarator;
    if (const StatementId declaration = at(declarator).parent; at(declaration).fixed) {
      at(at(declaration).parent).companions.push_back(declarator);
    }
    return;
  }
  const StatementId initialiser = add(StatementKind::Initialiser, {equals, range.end}, declarator);
  declarations_[variable] = initialiser;
  addAssigned(variable->getInit(), initialiser);
}

}  // namespace weft::frontend
