// The path condition of a replay.
#pragma once

#include <set>

#include "ir/program.h"
#include "solver/solver.h"

namespace weft::verify {

using solver::TermId;

/// What the replays of one counterexample share.
struct Prover {
  Prover();

  solver::Terms terms;
  solver::Solver solver;
  /// By `Terms::fingerprint`.
  std::map<std::string, solver::Answer> answers;
};

class Path {
 public:
  explicit Path(Prover& prover) : prover_(&prover) {}

  solver::Terms& terms() const { return prover_->terms; }
  /// All values are unsigned, and an operator casts them.
  TermId number(unsigned bits, std::uint64_t value) const;
  std::optional<std::uint64_t> constantOf(TermId value) const;
  /// Any value will do for an input. `node` is none for memory that nothing has written.
  TermId input(unsigned bits, ir::NodeId node);
  /// A real run has one value here, and which is not known.
  TermId unknown(unsigned bits, ir::NodeId node);

  bool allows(TermId condition) const;
  /// Returns false if the path then is not known to be possible.
  bool require(TermId condition, source::StatementId statement);
  /// Requires that a term has one of the values that it may have.
  std::optional<std::uint64_t> pick(TermId value, source::StatementId statement);
  /// Notes that the path rests on the unknown values in a term, if it has any.
  void dependOn(TermId value);

  /// The node of the first unknown value that the path rests on. A path with one may not be real.
  const std::optional<ir::NodeId>& doubt() const { return doubt_; }
  /// After `require` has failed: the statements of an unsatisfiable core, and the inputs in it.
  void explain(std::set<source::StatementId>& statements, std::set<ir::NodeId>& inputs) const;
  /// A term's value, for one choice of inputs that takes the path. No condition may be added afterwards.
  std::uint64_t evaluate(TermId value);

 private:
  struct Condition {
    TermId term;
    source::StatementId statement;
    std::vector<TermId> symbols;
  };

  std::vector<TermId> symbolsOf(TermId term) const;
  /// The conditions that share symbols with a term, directly or not.
  std::set<std::size_t> relatedTo(TermId term) const;
  TermId withRelated(TermId condition, TermId term) const;
  std::uint64_t valueIn(TermId value, std::map<TermId, std::int64_t>& values) const;

  Prover* prover_;
  std::vector<Condition> conditions_;
  std::set<TermId> required_;
  std::map<TermId, std::vector<std::size_t>> bySymbol_;
  std::map<TermId, ir::NodeId> inputs_;
  std::map<TermId, ir::NodeId> unknowns_;
  std::optional<ir::NodeId> doubt_;
  bool hasFailed_ = false;
  std::map<TermId, std::int64_t> example_;
};

}  // namespace weft::verify
