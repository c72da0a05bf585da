// Classifies OpenMP directives and their clauses, for both the outline and the lowering.
#pragma once

#include <clang/AST/StmtOpenMP.h>

#include <vector>

namespace weft::frontend {

enum class Form : std::uint8_t {
  Block,
  Loop,
  /// A loop that the encountering thread runs alone.
  Simd,
  Sections,
  Section,
  Single,
  Master,
  Critical,
  Atomic,
  Barrier,
  Flush,
  Other
};

struct Construct {
  Form form = Form::Other;
  /// It starts a team of threads.
  bool parallel = false;
  /// A `parallel sections` with no private variables, whose sections can be taken for one thread each. With
  /// private variables it matters that one thread may run several sections.
  bool cobegin = false;

  /// Its body becomes a function of its own.
  bool isOutlined() const { return parallel || form == Form::Other; }
};

Construct classify(const clang::Stmt* directive);

/// Whether a clause gives each thread its own copy of the variables that it lists.
bool makesPrivate(const clang::OMPClause* clause);

/// The expressions, as written, whose values the clauses of a directive use. A list item contributes what its
/// address is computed from: `p`, `i` and `n` for `p[i:n]`, and nothing for a plain variable.
std::vector<const clang::Expr*> clauseOperands(const clang::OMPExecutableDirective* directive);

/// The statement that a directive applies to, as written; null for anything else.
inline const clang::Stmt* directiveBody(const clang::Stmt* statement) {
  const auto* directive = clang::dyn_cast<clang::OMPExecutableDirective>(statement);
  if (directive == nullptr || directive->isStandaloneDirective()) return nullptr;
  return directive->getRawStmt();
}

/// The loops whose iterations a directive shares out.
inline std::vector<const clang::ForStmt*> sharedLoops(const clang::Stmt* statement) {
  std::vector<const clang::ForStmt*> loops;
  const auto* directive = clang::dyn_cast<clang::OMPLoopDirective>(statement);
  if (directive == nullptr) return loops;
  for (const clang::Stmt* body = directiveBody(directive); loops.size() < directive->getLoopsNumber();) {
    const auto* loop = clang::dyn_cast<clang::ForStmt>(body->IgnoreContainers());
    if (loop == nullptr) break;
    loops.push_back(loop);
    body = loop->getBody();
  }
  return loops;
}

}  // namespace weft::frontend
