#pragma once

#include <map>
#include <memory>

#include "solver/term.h"

namespace weft::solver {

enum class Answer : std::uint8_t { Satisfiable, Unsatisfiable, Undecided };

/// A Z3 context for the terms of one `Terms`. One thread at a time may use it.
class Solver {
 public:
  /// `limit` bounds each query, in Z3's resource units; 0 is unlimited.
  Solver(const Terms& terms, std::uint32_t limit);
  Solver(const Solver&) = delete;
  Solver(Solver&&) = delete;
  Solver& operator=(const Solver&) = delete;
  Solver& operator=(Solver&&) = delete;
  ~Solver();

  Answer check(TermId condition);
  /// Values for the symbols of a satisfiable condition, small ones if that can be done.
  std::map<TermId, std::int64_t> example(TermId condition);
  /// A minimal unsat core of an unsatisfiable condition, as labels of `Terms::label`. A label stays if Z3
  /// cannot decide whether it is needed.
  std::vector<std::int64_t> core(TermId condition);
  /// In SMT-LIB 2, with the given names for symbols.
  std::string script(TermId condition, const std::map<TermId, std::string>& names);
  /// The resource units used so far.
  std::uint64_t spent() const;

 private:
  class Encoder;
  std::unique_ptr<Encoder> encoder_;
};

}  // namespace weft::solver
