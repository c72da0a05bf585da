// Library models: what a function with no body does. docs/models.md gives the format.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "source/source.h"

namespace weft::frontend {

/// A value, or the memory that a value points to.
struct Term {
  enum Kind : std::uint8_t {
    /// Argument `number`.
    Parameter,
    /// Each argument from `number` on.
    Rest,
    Number,
    /// The address of the state `$name`, or of the global `&name`.
    State,
    /// The call's result so far.
    Result,
    /// Some value.
    Any,
    /// How the call's last lock or wait has ended: 0 or some other number; 0 or `EBUSY`; 1 or 0.
    Error,
    Busy,
    Success,
    /// One fresh block, channel or library-owned structure for each call site.
    New,
    NewChannel,
    NewMutex,
    Owned,
    /// A descriptor, stream or key of its own for each call site.
    NewHandle,
    /// `*p`
    Element,
    /// `p[]`, or `p[n]`
    Bytes,
    /// `a * b`
    Product,
    /// `a + b`, in bytes
    Sum,
    /// `a | b`
    Either,
    /// `within(p)`, `all(p)`, `stream(fd)`, `named(text)`, `file(path)`, `specific(key)`
    Within,
    All,
    Stream,
    Named,
    File,
    Specific,
    /// `f(a, b)`, with f the first operand.
    Invocation,
  };

  Kind kind = Any;
  std::int64_t number = 0;
  std::string name;
  std::vector<Term> operands;

  bool isMemory() const { return kind == Element || kind == Bytes; }
  /// The name in `*$state`; null for any other term.
  const std::string* loadedState() const {
    const bool loads = kind == Element && operands[0].kind == State && operands[0].name.starts_with('$');
    return loads ? &operands[0].name : nullptr;
  }
};

enum class Verb : std::uint8_t {
  Reads,
  Writes,
  Sets,
  Updates,
  Copies,
  Prints,
  Returns,
  Fails,
  Calls,
  Repeats,
  Loops,
  Once,
  Halts,
  Violates,
  Assumes,
  ExitsThread,
  SetsJump,
  Jumps,
  Cancels,
  Cancellable,
  Spawns,
  Joins,
  Locks,
  Unlocks,
  Waits,
  Posts,
  Sends,
  Receives,
  Polls,
  Fences,
  Synchronises,
  Claims,
  Asserts,
  FollowsPrototype,
  Notes,
};

/// When an effect takes place. It is decided for each call, as its nodes are built.
struct Guard {
  enum Kind : std::uint8_t {
    Always,
    /// The program calls functions that set all of `states`; or it does not.
    Uses,
    Lacks,
    /// The argument is one of `numbers`, as a constant; may be one; or is not known to be one.
    Is,
    MayBe,
    IsNot,
  };

  Kind kind = Always;
  std::vector<std::string> states;
  std::size_t parameter = 0;
  std::vector<std::int64_t> numbers;

  bool isOnStates() const { return kind == Uses || kind == Lacks; }
};

struct Effect {
  Verb verb = Verb::Reads;
  /// Words such as `try` or `shared` that follow the verb.
  std::vector<std::string> qualifiers;
  std::vector<Term> terms;
  /// The message of `notes`.
  std::string text;
  Guard guard;

  bool is(std::string_view qualifier) const { return contains(qualifiers, qualifier); }
};

/// A model that the user asks for, by name or in a file, also replaces the body that the program has.
enum class ModelOrigin : std::uint8_t { Standard, Named, File };

struct Model {
  std::vector<Effect> effects;
  /// It is used even where the program has a body for the function.
  bool overrides = false;
  /// It stands for code that is not known, as `unknown-function` and `asm` do.
  bool isOfUnknownCode = false;
  ModelOrigin origin = ModelOrigin::Standard;

  bool onlyReads() const;
  /// Whether the C library's own code for it may call `malloc` or `free`.
  bool mayAllocate() const;
};

class Models {
 public:
  /// The models that are compiled into weft.
  static Models standard();

  /// Later models replace earlier ones. Throws `Error` with file and line.
  void add(const source::File& file, ModelOrigin origin = ModelOrigin::Standard);
  bool replacesBodyOf(std::string_view name) const;
  /// Also finds a function by the names that compilers and glibc give its variants.
  const Model* find(std::string_view name) const;
  /// The state that an undefined global points to, or null.
  const std::string* stateBehind(const std::string& variable) const;

 private:
  std::map<std::string, std::shared_ptr<const Model>, std::less<>> functions_;
  std::map<std::string, std::string> variables_;
};

}  // namespace weft::frontend
