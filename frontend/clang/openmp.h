// The shapes of OpenMP directives, for the outline and for lowering.
#pragma once

#include <clang/AST/StmtOpenMP.h>

#include <vector>

namespace weft::frontend {

enum class Form : std::uint8_t {
  Block,
  Loop,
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

  /// Its body becomes a function of its own.
  bool isOutlined() const { return parallel || form == Form::Other; }
};

inline Construct classify(const clang::Stmt* directive) {
  switch (directive->getStmtClass()) {
    case clang::Stmt::OMPParallelDirectiveClass: return {Form::Block, true};
    case clang::Stmt::OMPParallelForDirectiveClass: return {Form::Loop, true};
    case clang::Stmt::OMPParallelSectionsDirectiveClass: return {Form::Sections, true};
    case clang::Stmt::OMPForDirectiveClass: return {Form::Loop};
    case clang::Stmt::OMPSectionsDirectiveClass: return {Form::Sections};
    case clang::Stmt::OMPSectionDirectiveClass: return {Form::Section};
    case clang::Stmt::OMPSingleDirectiveClass: return {Form::Single};
    case clang::Stmt::OMPMasterDirectiveClass: return {Form::Master};
    case clang::Stmt::OMPCriticalDirectiveClass: return {Form::Critical};
    case clang::Stmt::OMPAtomicDirectiveClass: return {Form::Atomic};
    case clang::Stmt::OMPBarrierDirectiveClass: return {Form::Barrier};
    case clang::Stmt::OMPFlushDirectiveClass: return {Form::Flush};
    default: return {};
  }
}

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
