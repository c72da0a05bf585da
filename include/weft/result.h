// Answers, as plain data.
#pragma once

#include <memory>

#include "weft/clones.h"
#include "weft/matrix.h"

namespace weft {

struct SourceFunction {
  std::string name;
  std::uint32_t firstLine = 0;
  std::uint32_t lastLine = 0;
};

struct SourceFile {
  std::string path;
  /// In UTF-8. Bytes of any other encoding are read as Latin-1.
  std::vector<std::string> lines;
  std::vector<SourceFunction> functions;
  bool isSystem = false;
};

struct Line {
  Location location;
  /// It is part of the question.
  bool criterion = false;

  // The rest is set only with `Options::explain`.
  /// In statements; the highest value if no chain of dependences explains the line.
  std::uint32_t distance = 0;
  /// The index of the next line on a shortest chain of dependences to the criterion, and the kind
  /// of the dependence. With no index, `edge` says why the line is there all the same.
  std::optional<std::size_t> next;
  std::string edge;
  std::string thread;
};

/// A place in `SourceFile::lines`. Both count from 1, and the column counts bytes.
struct Position {
  std::uint32_t line = 0;
  std::uint32_t column = 0;

  auto operator<=>(const Position&) const = default;
};

/// A piece of a file, up to but not including `end`.
struct Extent {
  std::string file;
  Position begin;
  Position end;
};

/// A statement of a result, or an expression in one through which the result's dependences pass.
struct Mark {
  Extent extent;
  bool isStatement = false;
  /// In statements.
  std::uint32_t distance = 0;
  /// The index of the next mark on a shortest chain of dependences to the criterion, and the kind of the
  /// dependence.
  std::optional<std::size_t> next;
  std::string edge;
};

/// The part of a result that one kind of dependence leads to.
struct View {
  Follow follow = Follow::All;
  /// Each statement comes before its expressions, and each expression before those inside it.
  std::vector<Mark> marks;
};

struct Assumption {
  Location location;
  std::string message;
};

/// What one level of precision did.
struct Level {
  Precision precision = Precision::Reach;
  std::size_t statements = 0;
  std::size_t dependences = 0;
  std::uint64_t steps = 0;
  double seconds = 0;
  std::string detail;
};

/// What a dependence or an access rests on. Even a certain one need not happen in any run.
enum class Certainty : std::uint8_t {
  Certain,
  /// Two pointers or indices may be equal, or may not.
  Alias,
  /// Something that the analysis takes on trust, such as what a function with no body does.
  Assumption,
};

struct PathStep {
  Location location;
  std::string thread;
  /// Function names, outermost first.
  std::vector<std::string> stack;
  /// The dependence that leads here from the step before; `source` for the first.
  std::string edge;
  /// The variable, member, lock, channel, call or test that carries that dependence, in the source's words.
  /// For the first step, what the path leaves it by.
  std::string through;
  Certainty certainty = Certainty::Certain;
  /// Unless it is certain: what must be so.
  std::string doubt;
};

/// One conjunct of a condition, in C.
struct ConditionPart {
  std::string text;
  /// The test or the access that it comes from.
  Location location;
};

enum class Verdict : std::uint8_t { Impossible, Possible, Unknown };

struct Explanation {
  Location from;
  Location to;
  Verdict verdict = Verdict::Unknown;
  /// A sentence on what the verdict rests on.
  std::string reason;
  std::string condition;
  /// Names and C constants.
  std::vector<std::pair<std::string, std::string>> example;
  std::vector<PathStep> path;
  /// The lines that contradict each other.
  std::vector<Location> core;
  std::string smtlib;
  /// False if `condition` lacks parts that are too long or beside the point, or was not asked for. It is
  /// necessary all the same, and `smtlib` has the whole.
  bool conditionIsWhole = true;
  /// `condition` is their conjunction.
  std::vector<ConditionPart> parts;
};

struct Control {
  /// No line for the jumps that belong to no test.
  Location test;
  bool direct = false;
  std::vector<Location> jumps;
  /// For a test in a caller: the call that it decides, and how many calls lie between that and the statement,
  /// itself included.
  Location call;
  std::uint32_t callDepth = 0;
};

struct ThreadInfo {
  std::string name;
  /// No line for the main thread.
  Location created;
  std::string parent;
  bool many = false;
  /// Some join may wait for it, or for one of its instances.
  bool joined = false;
};

/// How likely a race is, as a judgement for the order in which to read them. Only `None` is proved.
enum class Likelihood : std::uint8_t {
  /// It is surely on one object, or an access holds no lock where others hold the usual one.
  Likely,
  Possible,
  /// It needs an assumption, an access that may be to other memory or first runs before the other
  /// thread is started, or two locks of one name that are not the same.
  Unlikely,
  None,
};

struct SharedAccess {
  Location location;
  /// Of its lvalue, or of the name of the library function; else of its statement.
  Extent extent;
  /// Such as `job->next`.
  std::string text;
  std::string function;
  /// The library function that makes it, if any.
  std::string call;
  bool writes = false;
  bool atomic = false;
  std::vector<std::string> threads;
  /// Held on each path to it; a function is trusted to hold a lock that it goes on to release. For a write, a
  /// lock that is held for reading does not count.
  std::vector<std::string> locks;
  /// That it touches this variable.
  Certainty certainty = Certainty::Certain;
  /// It can overlap with a conflicting access, locks aside.
  bool concurrent = false;
  /// Of its likeliest race, and the other access of that.
  Likelihood likelihood = Likelihood::None;
  Location rival;
};

struct SharedVariable {
  /// Such as `total`, `queue.size`, `struct job.next` for a member of blocks, or `*space->buf`.
  std::string name;
  std::vector<std::string> writers;
  std::vector<std::string> readers;
  /// Held at every access that can overlap with another.
  std::vector<std::string> locks;
  /// Some conflicting accesses can overlap.
  bool concurrent = false;
  /// If `locks` is empty: the lock that most of those accesses hold, by its name alone, and where it is not
  /// held.
  std::string usualLock;
  std::vector<Location> withoutUsualLock;
  /// Some two of them may race. If not, and no lock is named, they are atomic or otherwise kept apart.
  bool races = false;
  Likelihood likelihood = Likelihood::None;
  /// The two accesses of its likeliest race, if it `races`.
  std::vector<Location> race;
  /// Where its blocks or channels are made, or its locals declared. Empty for a global.
  std::vector<Location> allocated;
  /// In the order of the text. Set only if `ThreadsOptions` asks for them.
  std::vector<SharedAccess> accesses;
  /// A lock that is held wherever `usualLock` is not, as when a block moves from one list to another.
  std::string otherLock;
  /// Some conflicting accesses are kept apart only because one comes before its object is published.
  bool handedOver = false;
};

struct Drawing {
  struct Node {
    std::string label;
    Location location;
    std::string function;
    std::string thread;
  };
  struct Edge {
    std::size_t from = 0;
    std::size_t to = 0;
    std::string kind;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

struct Influence {
  std::string from;
  std::string to;
  /// How many statements of `to`, in the result, depend on `from`.
  std::size_t statements = 0;
};

/// One thing that an analysis has found, in the source's names.
struct DumpEntry {
  Location location;
  /// Empty for what belongs to no function.
  std::string function;
  /// Such as an access, a region or a call.
  std::string subject;
  /// Such as what the access may touch.
  std::vector<std::string> facts;
};

/// What an abstraction has replaced by a nondeterministic choice.
struct Choice {
  /// `Calls` is a statement of which only the calls are left, with no arguments.
  enum class Kind : std::uint8_t { Test, Value, Calls };

  Location location;
  Kind kind = Kind::Test;
  /// The condition or the expression, on one line.
  std::string original;
};

struct OutputFile {
  /// Of the input that it stands for.
  std::string path;
  std::string bytes;
};

/// A name, as the source writes it, and a value, as a C constant or address.
struct NamedValue {
  std::string name;
  std::string value;
};

/// One thread runs the statements of one line, or a part of them.
struct TraceStep {
  Location location;
  std::string thread;
  /// Threads count from 0, in the order of their creation.
  std::size_t threadNumber = 0;
  std::string function;
  std::vector<NamedValue> changes;
  /// Each is named by the function that gives it.
  std::vector<NamedValue> inputs;
  /// The numbers of the threads that it creates.
  std::vector<std::size_t> created;
};

struct BlockedThread {
  std::string thread;
  Location location;
  /// The function of the library in which it waits.
  std::string call;
  /// The thread that holds what it waits for; empty if that is no single thread.
  std::string holder;
};

struct Verification {
  /// Of several verdicts, the least is that of all together.
  enum class Verdict : std::uint8_t { Violated, Unknown, Bounded, Holds };
  enum class Violation : std::uint8_t { None, Assertion, Deadlock, Race, Formula };

  Verdict verdict = Verdict::Unknown;
  Violation violation = Violation::None;
  /// What is violated; or why the verdict is unknown, and what may help.
  std::string reason;
  /// Each bound that the search met.
  std::vector<std::string> bounds;
  /// Of the last search.
  std::uint64_t states = 0;
  /// How many programs were searched: abstractions, the exact reduction, and the whole.
  std::size_t rounds = 0;
  /// For a race, it ends with the two accesses.
  std::vector<TraceStep> trace;
  /// The steps from this one on repeat for ever. It is the length of the trace if nothing more happens.
  std::optional<std::size_t> cycle;
  std::vector<BlockedThread> blocked;
  /// For a witness: the SHA-256 of the first file, and the width of a pointer.
  std::string digest;
  unsigned pointerBits = 0;
};

struct Result {
  enum class Kind : std::uint8_t {
    Slice,
    Reduction,
    Chop,
    Why,
    Controls,
    Threads,
    Graph,
    Model,
    Dump,
    Verify,
    Clones,
    Matrix
  };

  Kind kind = Kind::Slice;
  /// The last level that was completed, as were all before it.
  Precision precision = Precision::Reach;
  /// Where a budget ran out, or the answer is otherwise approximate.
  std::vector<std::string> notes;
  /// Ascending.
  std::vector<Line> lines;
  std::size_t statementsKept = 0;
  std::size_t statementsTotal = 0;
  /// Those in functions that can run. 0 for controls, threads, graphs and dumps.
  std::size_t statementsReachable = 0;
  std::vector<Assumption> assumptions;
  std::vector<Level> levels;
  std::shared_ptr<const std::vector<SourceFile>> sources;

  /// Each of the rest is set by some commands only.
  std::vector<OutputFile> files;
  /// The one that a result of `reduceEach` is for.
  Location assertion;
  std::vector<Explanation> explanations;
  std::vector<Control> controls;
  std::vector<ThreadInfo> threads;
  /// The likely races come first.
  std::vector<SharedVariable> shared;
  std::vector<Influence> influences;
  Drawing drawing;
  std::vector<DumpEntry> dump;
  /// It was made with `Preserve::Errors`. A test among `choices` is not in `lines`, and is not counted as
  /// kept.
  bool isAbstraction = false;
  std::vector<Choice> choices;
  /// `lines` then has the program that was searched last.
  Verification verification;
  /// With `Options::explain`: one for each `Follow`, up to the one that was asked for.
  std::vector<View> views;
  /// The heaviest first.
  std::vector<CloneGroup> clones;
  /// `lines` then has those of all its chops.
  Matrix matrix;
};

/// What the analyses of a program cost, and how sharp they are.
struct Statistics {
  struct Stage {
    std::string name;
    double seconds = 0;
    /// The most memory that the process had used when the stage ended.
    std::size_t peakBytes = 0;
  };
  /// A limit that made an analysis coarser.
  struct Cap {
    std::string description;
    std::size_t hits = 0;
  };

  /// Those that have run, in their order.
  std::vector<Stage> stages;
  /// The most memory that the process has used up to now.
  std::size_t peakBytes = 0;
  /// The program's own loads and stores that go through a pointer, and how many objects each may touch.
  std::size_t pointerAccesses = 0;
  std::size_t medianObjects = 0;
  std::size_t ninetiethPercentileObjects = 0;
  std::size_t mostObjects = 0;
  /// Of those accesses: the ones that may be anywhere in some object, and so have lost their member.
  std::size_t accessesWithoutMember = 0;
  /// The regions that are written, and those in which each read is taken to depend on every write.
  std::size_t regions = 0;
  std::size_t untrackedRegions = 0;
  /// The program's own loads from memory, and those that may read an untracked region.
  std::size_t reads = 0;
  std::size_t untrackedReads = 0;
  std::vector<Cap> caps;
};

}  // namespace weft
