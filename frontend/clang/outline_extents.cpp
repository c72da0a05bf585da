// Maps Clang's source locations to byte ranges in a file, through macro expansions and nested includes.
#include <clang/AST/Expr.h>
#include <clang/AST/StmtOpenMP.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>

#include <filesystem>

#include "frontend/clang/invocation.h"
#include "frontend/clang/openmp.h"
#include "frontend/clang/outline.h"
#include "source/lexer.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using source::Range;

namespace {

const clang::Stmt* lastOf(const clang::Stmt* statement) {
  while (!isa<clang::DoStmt>(statement) && !bodiesOf(statement).empty())
    statement = bodiesOf(statement).back();
  return statement;
}

}  // namespace

llvm::SmallVector<const clang::Stmt*, 2> bodiesOf(const clang::Stmt* statement) {
  if (const auto* test = dyn_cast<clang::IfStmt>(statement)) {
    if (test->getElse() != nullptr) return {test->getThen(), test->getElse()};
    return {test->getThen()};
  }
  if (const auto* loop = dyn_cast<clang::WhileStmt>(statement)) return {loop->getBody()};
  if (const auto* loop = dyn_cast<clang::DoStmt>(statement)) return {loop->getBody()};
  if (const auto* loop = dyn_cast<clang::ForStmt>(statement)) return {loop->getBody()};
  if (const auto* choice = dyn_cast<clang::SwitchStmt>(statement)) return {choice->getBody()};
  if (const auto* label = dyn_cast<clang::SwitchCase>(statement)) return {label->getSubStmt()};
  if (const auto* label = dyn_cast<clang::LabelStmt>(statement)) return {label->getSubStmt()};
  if (const auto* marked = dyn_cast<clang::AttributedStmt>(statement)) return {marked->getSubStmt()};
  if (const clang::Stmt* body = directiveBody(statement)) return {body};
  return {};
}

Outline::Outline(clang::ASTContext& context, const Models& models, Unit& unit, const CompileJob& job)
    : context_(&context), sources_(&context.getSourceManager()), models_(&models), unit_(&unit), job_(&job) {
  files_[sources_->getMainFileID()] = source::FileId(0);
}

void Outline::enterFileOf(clang::SourceLocation location) {
  location = sources_->getExpansionLoc(location);
  clangFile_ = sources_->getFileID(location);
  const auto [entry, isNew] = files_.try_emplace(clangFile_);
  if (isNew) {
    const auto path = std::filesystem::path(job_->directory) / sources_->getFilename(location).str();
    source::File file{.path = job_->directory.empty() ? path.lexically_normal().string()
                                                      : shownPathIn(job_->directory, path),
                      .text = sources_->getBufferData(clangFile_).str(),
                      .isIncluded = true,
                      .isSystem = sources_->isInSystemHeader(location)};
    file.indexLines();
    entry->second = unit_->program.source.files.add(std::move(file));
    unit_->realPaths.add(std::filesystem::weakly_canonical(path).string());
  }
  file_ = entry->second;
}

source::Origin Outline::originOf(clang::SourceLocation location) {
  enterFileOf(location);
  return {file_, unit_->program.source.files[file_].lineOf(offsetOf(location))};
}

std::uint32_t Outline::offsetOf(clang::SourceLocation location) const {
  auto [file, offset] = sources_->getDecomposedExpansionLoc(location);
  // Text from a nested #include is placed at that directive.
  while (file != clangFile_ && file.isValid())
    std::tie(file, offset) = sources_->getDecomposedIncludedLoc(file);
  return offset;
}

bool Outline::inFile(clang::SourceLocation location) const {
  return location.isValid() && location.isFileID() && sources_->isInFileID(location, clangFile_);
}

Outline::Extent Outline::extent(clang::SourceRange tokens) const {
  const clang::LangOptions& language = context_->getLangOpts();
  const clang::SourceLocation first = tokens.getBegin();
  const clang::SourceLocation last = tokens.getEnd();
  const clang::SourceLocation lastInFile = sources_->getExpansionRange(last).getEnd();
  Extent result{.range = {offsetOf(first), offsetOf(lastInFile)}};
  if (!inFile(lastInFile) || !inFile(sources_->getExpansionLoc(first))) {
    if (function_) at(function_).fixed = true;
    return result;
  }
  result.range.end += clang::Lexer::MeasureTokenLength(lastInFile, *sources_, language);
  result.clean = (first.isFileID() || clang::Lexer::isAtStartOfMacroExpansion(first, *sources_, language)) &&
                 (last.isFileID() || clang::Lexer::isAtEndOfMacroExpansion(last, *sources_, language));
  return result;
}

Outline::Extent Outline::extent(const clang::Stmt* statement) const {
  const clang::Stmt* last = lastOf(statement);
  Extent result = extent({statement->getBeginLoc(), last->getEndLoc()});
  if (isa<clang::OMPExecutableDirective>(last)) {
    // A pragma ends at its line's end, which is no token.
    if (last->getEndLoc().isFileID()) result.range.end = offsetOf(last->getEndLoc());
  } else if (!isa<clang::CompoundStmt, clang::NullStmt, clang::DeclStmt>(last)) {
    const std::uint32_t next = source::skipTrivia(text(), result.range.end);
    const bool found = text().substr(next, 1) == ";";
    if (found) result.range.end = next + 1;
    result.clean &= found;
  }
  return result;
}

Range Outline::spellingOf(const clang::Expr* expression) const {
  const clang::SourceRange tokens = expression->getSourceRange();
  return inFile(tokens.getBegin()) && inFile(tokens.getEnd())
             ? Range{offsetOf(tokens.getBegin()), offsetOf(tokens.getEnd())}
             : Range();
}

}  // namespace weft::frontend
