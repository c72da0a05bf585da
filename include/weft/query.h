// What can be asked of a program.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace weft {

/// A line, a variable or an operand on a line, or all uses of a variable or statements of a function.
struct Place {
  /// Any unambiguous suffix of a path. Empty if there is one input file.
  std::string file;
  /// 0 if `name` stands alone.
  std::uint32_t line = 0;
  /// On a line that does not use it, a variable stands for its value there. It may be a parameter in a
  /// function's head, or be filled by a callee that gets its address.
  std::string name;
  /// In place of `name`: the operand, parameter or statement at this byte of the line, from 1. An operand is
  /// taken `alone`.
  std::uint32_t column = 0;
  /// `name` is an operand as the line writes it, and the statement's other operands do not count.
  bool alone = false;

  /// Reads `[FILE:]LINE[:VARIABLE[:alone]]`, `[FILE:]LINE:COLUMN` or `NAME`. Throws `std::invalid_argument`.
  static Place parse(const std::string& text);
};

/// What is observed: the union of all that is set.
struct Criterion {
  std::vector<Place> at;
  std::vector<std::string> calls;
  /// Each write of these globals. A name may go on with members and indices.
  std::vector<std::string> watches;
  /// Formulas without "next", over C expressions on globals.
  std::vector<std::string> ltl;
  /// Functions whose call is a violation. Unlike in `calls`, there need be none.
  std::vector<std::string> violations;
  bool asserts = false;
  bool deadlock = false;
  bool races = false;
  bool termination = false;

  bool empty() const {
    return at.empty() && calls.empty() && watches.empty() && ltl.empty() && violations.empty() && !asserts &&
           !deadlock && !races && !termination;
  }
};

/// Each result is a subset of the one before.
enum class Precision : std::uint8_t {
  /// Context-sensitive reachability.
  Reach,
  /// Also no path that would run a thread backwards.
  Witness,
  /// Also no dependence that Z3 refutes.
  Solver,
};

enum class Preserve : std::uint8_t {
  Safety,
  Liveness,
  /// An abstraction: it has all the errors of the program, and may have more. Only for a backward slice, a
  /// reduction and a model.
  Errors,
};

/// How an abstraction writes a nondeterministic choice.
enum class ChoiceStyle : std::uint8_t {
  /// `__VERIFIER_nondet_int()`
  SvComp,
  /// `nondet_int()`
  Cbmc,
  /// A random number, from a function that the output defines.
  Random,
};

/// The dependences that a slice, a chop or `why` follows. Each includes those before it.
enum class Follow : std::uint8_t {
  /// What is copied or computed into a value, across calls, threads and channels: a thin slice.
  Values,
  /// Also the addresses and indices that pick the memory.
  Data,
  /// Also whatever decides that a statement runs, and when.
  All,
};

/// The kinds of edges that a barrier can be made of.
enum class DependenceKind : std::uint8_t {
  /// A value within one call of a function, or in memory that is not tracked through calls.
  Data,
  /// A value that picks the memory to access, or the function to call.
  Address,
  Control,
  /// Into a callee, and back from it.
  Call,
  Return,
  /// Into a new thread, and back from a joined one.
  Spawn,
  Join,
  /// Between threads that run side by side: through memory, a channel or the state of a lock.
  Interference,
  /// From a lock, a wait or a fence to what it orders.
  Synchronisation,
  /// From what may wait for another thread or end the process, and from what may loop for ever, to all after
  /// it.
  Waiting,
  Termination,
};

constexpr std::uint64_t kDefaultBudget = 40'000'000;

struct Options {
  Precision precision = Precision::Solver;
  /// By default, liveness for a reduction and safety for anything else.
  std::optional<Preserve> preserve;
  /// Steps for `Witness`, and as many again for `Solver`. 0 is unlimited.
  std::uint64_t budget = kDefaultBudget;
  /// No dependence passes these. Not for reductions, unless they preserve errors.
  std::vector<Place> barriers;
  /// An lcov or gcov file: only lines that ran count. Not for reductions.
  std::string coverage;
  /// Also gives distances, chains of dependences, views, influences and a drawing.
  bool explain = false;
  /// Also keeps whatever orders the kept accesses under C11's memory model, and on x86 or Arm.
  bool weakMemory = false;
  /// Not for reductions.
  Follow follow = Follow::All;
  /// The next three are for `Preserve::Errors`. A number that needs a statement more than `distance`
  /// statements away becomes nondeterministic. The statements at `keep` stay, with what they need.
  std::optional<std::uint32_t> distance;
  std::vector<Place> keep;
  ChoiceStyle choices = ChoiceStyle::SvComp;
  /// More files like `coverage`. A line counts if it ran according to any.
  std::vector<std::string> moreCoverage;
  /// No path takes a dependence of these kinds. Not for reductions.
  std::vector<DependenceKind> edgeBarriers;
};

struct SliceOptions {
  bool forward = false;
  /// In statements.
  std::optional<std::uint32_t> distance;
  /// Only the statements that are in the slice of each of `intersect`, and in that of none of `minus`. Those
  /// slices have the same direction and options, but no `distance`. Not for `Preserve::Errors`.
  std::vector<Criterion> intersect;
  std::vector<Criterion> minus;
};

struct ChopOptions {
  /// Leaves out what happens inside the calls along the way.
  bool truncated = false;
  /// Only paths that end in the call of the function in which they start.
  bool sameLevel = false;
  /// No path passes a source or a target on its way.
  bool core = false;
  /// A core chop whose sources and targets each take in their self chop, so that it has no cycle through
  /// either.
  bool strongCore = false;
};

struct ThreadsOptions {
  /// Only the shared memory of this name, with its accesses. It may also be a variable or struct for all its
  /// members, a member alone, or an lvalue as the source writes it.
  std::string variable;
  /// The accesses to all shared memory.
  bool accesses = false;
};

enum class ControlDependence : std::uint8_t { Classic, TerminationSensitive, TerminationInsensitive };

}  // namespace weft
