// Picks the few conjuncts of a condition that a reader needs. Leaving conjuncts out keeps it necessary.
#pragma once

#include "conditions/values.h"
#include "solver/solver.h"

namespace weft::conditions {

enum class Relevance : std::uint8_t {
  /// In a function that the path passes through.
  OnThePath,
  /// In a caller, or in a function that only computes a tested value.
  Elsewhere,
  /// It says that no error has occurred, or that some other loop has ended.
  Routine,
};

struct Conjunct {
  TermId term;
  /// The test or the access that it comes from; none if that is unknown.
  source::StatementId statement;
  Relevance relevance = Relevance::Elsewhere;
};

struct Summary {
  /// In the order of the condition.
  std::vector<Conjunct> conjuncts;
  /// False if one was left out that the others do not imply.
  bool isWhole = true;
  /// The conjunction of those, and of the others that were at hand and speak of the same values.
  TermId context;
  /// Of the symbols in them.
  std::map<TermId, Origin> origins;
};

TermId conjunctionOf(solver::Terms& terms, const std::vector<Conjunct>& conjuncts);

/// With a `solver`, the conjuncts that the others imply go too.
Summary summarise(const ir::Program& program, solver::Terms& terms, const Values& values, TermId condition,
                  const std::function<Relevance(ir::NodeId)>& relevanceOf, solver::Solver* solver);

}  // namespace weft::conditions
