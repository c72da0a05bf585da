// The entry point of the library: load a program once, then ask it any number of questions.
#pragma once

#include <functional>

#include "weft/error.h"
#include "weft/input.h"
#include "weft/result.h"

namespace weft {

enum class GraphKind : std::uint8_t { ControlFlow, Dependence, Calls };

enum class DumpKind : std::uint8_t { Ir, PointsTo, Regions, Locks, Calls };

struct ModelOptions {
  /// Without reducing.
  bool whole = false;
  /// The values of nondeterministic inputs.
  std::int32_t lowestInput = -1;
  std::int32_t highestInput = 2;
  /// How many threads one creation, and how many blocks one allocation, may give if it can repeat.
  std::uint32_t mostThreads = 4;
  std::uint32_t mostBlocks = 4;
  /// Those two do not limit a loop with a constant bound.
  bool countsLoops = true;
};

struct VerifyOptions {
  /// An input is unknown. Its range here counts only where it must take its values one by one, as for an
  /// index.
  ModelOptions bounds{.highestInput = 4};
  /// A bound may be raised, if the program then no longer meets it.
  bool widens = true;
  /// For one verdict; 0 is unlimited.
  double seconds = 0;
  /// For SPIN's search.
  std::uint32_t megabytes = 4096;
  /// Is asked many times a second. Once it says yes, the work ends as if the time had run out.
  std::function<bool()> mustStop;
};

/// An expression, or a whole statement, from which dependences can be followed a step at a time. It belongs
/// to the `Program` that gave it.
struct Expression {
  struct Origin;

  Extent extent;
  /// On one line, as `statement` is.
  std::string text;
  Extent statementExtent;
  std::string statement;
  /// Both are empty for the initial value of a global.
  std::string function;
  std::string threads;
  /// For a neighbour, the kind of dependence that leads to it.
  std::string edge;
  /// Its vertices, and the calls that the steps to it have entered.
  std::shared_ptr<const Origin> origin;
};

/// All functions throw `Error`. Any number of threads may ask at once. Work is shared out with
/// oneTBB, so `tbb::global_control` or a task arena limits it.
class Program {
 public:
  explicit Program(const Input& input);
  Program(const Program&) = delete;
  Program(Program&& other) noexcept;
  Program& operator=(const Program&) = delete;
  Program& operator=(Program&& other) noexcept;
  ~Program();

  Result slice(const Criterion& criterion, const Options& options = {}, const SliceOptions& slice = {}) const;
  /// `Result::files` has the reduced text of each input.
  Result reduce(const Criterion& criterion, const Options& options = {}) const;
  /// One reduction for each assertion, in the order of the text.
  std::vector<Result> reduceEach(const Options& options = {}) const;
  Result chop(const std::vector<Place>& from, const std::vector<Place>& to, const Options& options = {},
              const ChopOptions& chop = {}) const;
  /// Without `from`, one explanation for each direct influence.
  Result why(const std::optional<Place>& from, const Place& to, const Options& options = {}) const;
  /// With `intoCallers`, also what decides the calls that lead to the statement, up to the entry.
  Result controls(const Place& at, ControlDependence relation = ControlDependence::TerminationInsensitive,
                  bool intoCallers = false) const;
  Result threads(const ThreadsOptions& options = {}) const;
  /// Similar code, in `Result::clones`. It compares the functions that nothing calls too.
  Result clones(const CloneOptions& options = {}) const;
  /// The chops between all functions or globals, in `Result::matrix`. Its precision is `Reach`, and it takes
  /// no barriers.
  Result matrix(MatrixOf of = MatrixOf::Functions, const Options& options = {}) const;
  /// Of all functions that can run, if `function` is empty.
  Result graph(GraphKind kind, const std::string& function = "") const;
  /// What an analysis has found, in `Result::dump`. Of all functions that can run, if `function` is empty.
  Result dump(DumpKind kind, const std::string& function = "") const;
  /// A shortest chain of assignments by which a pointer at a place may lead to an object, in `Result::dump`,
  /// from the object on. `object` is a name that the dump of `DumpKind::PointsTo` gives. The chain is empty
  /// if there is none.
  Result whyPointsTo(const Place& pointer, const std::string& object) const;
  /// Builds the dependence graph, if no question has needed it yet.
  Statistics statistics() const;
  /// `Result::files` has one file of Promela.
  Result model(const Criterion& criterion, const Options& options = {}, const ModelOptions& model = {}) const;
  /// One model for each assertion, in the order of the text.
  std::vector<Result> modelEach(const Options& options = {}, const ModelOptions& model = {}) const;
  /// Checks the assertions, deadlock, races, termination and formulas of a criterion, and sets
  /// `Result::verification`. It runs `spin` and `gcc`.
  Result verify(const Criterion& criterion, const VerifyOptions& options = {}) const;
  /// One verdict for each assertion, in the order of the text.
  std::vector<Result> verifyEach(const VerifyOptions& options = {}) const;

  /// The innermost variable, lvalue, call or argument at a position; else the statement there, or a
  /// function's parameters. None where nothing can run. `file` is a `SourceFile::path`.
  std::optional<Expression> expressionAt(const std::string& file, Position position) const;
  /// Where a value comes from or, with `forward`, where it goes: one for each statement that is one
  /// dependence away, at `Precision::Reach`. A step from a neighbour leaves a function by the call that led
  /// into it.
  std::vector<Expression> neighbours(const Expression& expression, bool forward, Follow follow) const;
  /// The slice of an expression, in all calling contexts. Its marks have distances and chains only with
  /// `Options::explain`.
  View view(const Expression& expression, const Options& options = {}, const SliceOptions& slice = {}) const;

  /// Gives what `ask` gives, and keeps it in `Input::cache`; or gives what is kept there, without asking. The
  /// text `question` must tell all that `ask` depends on, apart from the input and the contents of `files`.
  std::vector<Result> remember(const std::string& question, const std::vector<std::string>& files,
                               const std::function<std::vector<Result>()>& ask) const;

  const std::vector<SourceFile>& sources() const;
  /// The real paths of the headers that the program includes, other than the system's.
  const std::vector<std::string>& headers() const;
  /// Each line with a statement in a function that can run.
  std::vector<Location> reachableLines() const;

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

const char* version();

}  // namespace weft
