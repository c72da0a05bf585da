// The IR: the program as control-flow graphs with one node for each load and store. See
// docs/design/source-and-ir.md.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ir/expression.h"
#include "ir/types.h"
#include "source/source.h"

namespace weft::ir {

using NodeId = Id<struct NodeTag>;
using CallId = Id<struct CallTag>;
using FunctionId = Id<struct FunctionTag>;

enum class Storage : std::uint8_t {
  /// A scalar local or a temporary whose address is never taken.
  Register,
  Local,
  Global,
  ThreadLocal,
  /// All the blocks that one allocation site creates, as one abstract object.
  Heap,
  /// A string literal.
  Literal,
  /// The code of `Variable::function`.
  Code,
  /// State that a library keeps, or memory that the environment owns.
  Library,
  /// A pipe or queue.
  Channel,
  /// What the handle of a thread points to.
  Thread,
};

struct InitialValue {
  std::int64_t offset = 0;
  ExprId value;
  /// The member that it goes to, if any.
  FieldId field;
};

/// A scalar inside a global aggregate, or a union or one of the system's types as an opaque whole.
struct Member {
  /// Such as `.queue[2].size`.
  std::string path;
  std::int64_t offset = 0;
  Type type;
};

/// The offset of a channel's messages in its variable. Byte 0 stands for how full the channel is.
constexpr std::int64_t kPayloadOffset = 8;

struct Variable {
  /// Empty for a temporary.
  std::string name;
  Storage storage = Storage::Register;
  /// `Opaque` for an aggregate.
  Type type;
  /// In bytes; 0 if unknown.
  std::int64_t size = 0;
  /// The function that a register, a local or an allocation site belongs to.
  FunctionId function;
  source::SymbolId symbol;
  /// Its `Initialiser` or `Declarator`, or the call that creates it.
  source::StatementId statement;
  /// The parts of a static object that do not start as zero.
  std::vector<InitialValue> initial;
  /// Hashes of the names of the struct types that it contains, its own type first.
  std::vector<std::uint64_t> records;
  /// The struct or union that it is declared as, or as an array of.
  RecordId record;
  /// The scalars inside a global aggregate, up to a limit, so that formulas and results can name them.
  std::vector<Member> members;
  bool defined = true;
  bool readOnly = false;
  bool weak = false;
  /// The initial value is only partly known: `initial` omits some numbers, but never a pointer.
  bool partlyKnown = false;
  /// A local that an OpenMP region shares.
  bool captured = false;
  /// Any word of it may hold a pointer to anywhere in it. This stands for a library's linked structures,
  /// whose shape is unknown.
  bool selfPointing = false;
  /// A pointer into it may be to a function that the program does not have.
  bool foreign = false;
  /// Memory that a function with no body and no model hands out. Two such objects may be the same.
  bool ofUnknownCode = false;
  /// The blocks that one call gets from one of the program's own pools. See `Call::block`.
  bool carved = false;
  /// A `Channel` that is a mutex: a `Wait` takes it, and a `Post` or `Send` gives it back.
  bool isMutex = false;

  /// Whether it is the kind of object that a declaration in C makes.
  bool isDeclared() const {
    return storage == Storage::Register || storage == Storage::Local || storage == Storage::Global ||
           storage == Storage::ThreadLocal;
  }
};

enum class NodeKind : std::uint8_t {
  Entry,
  Exit,
  /// A label or a meeting point.
  Nop,
  /// result = value
  Assign,
  /// result = *address
  Load,
  /// *address = value
  Store,
  /// Goes to its first successor if `value` is not zero, else to its second.
  Branch,
  /// Goes to one of its successors by `value`. Those of a `switch` are `Case` nodes, default last.
  Switch,
  /// One arm of a `Switch`. `value` is the condition for taking it; the default has none.
  Case,
  /// `goto`, `break`, `continue`, `return`, or a constant test.
  Jump,
  Call,
  /// Starts a call of a library function, whose effects are the nodes that follow with the same `call`.
  Library,
  /// Starts the thread that `call` describes.
  Spawn,
  /// Waits for the thread whose handle is `value`, and gets its result.
  Join,
  /// `Lock` to `Receive` each read and write the synchronisation object at `address`.
  Lock,
  Unlock,
  Wait,
  Post,
  Send,
  Receive,
  Fence,
  /// A library call frees the memory at `address`, or uses it without a lock. It counts as a write when
  /// looking for races, but defines no value that a correct program reads.
  Claim,
  /// Ends the process.
  Halt,
};

/// What a synchronisation node works on.
enum class Primitive : std::uint8_t {
  Mutex,
  ReadLock,
  Atomic,
  Semaphore,
  Condition,
  Barrier,
  Stream,
  Queue,
  /// One whose rules are not modelled, such as a futex. Its `Wait` may also release, take or wake.
  Opaque,
};

/// As `Node::size`: as many bytes as a value at run time says, as in `memcpy(to, from, n)`.
constexpr std::int64_t kRunTimeSize = -1;

struct Node {
  NodeKind kind = NodeKind::Nop;
  Primitive primitive = Primitive::Mutex;
  /// A store that may leave some of its bytes unchanged, and so kills no earlier definition.
  bool partial : 1 = false;
  /// A volatile or atomic access.
  bool isVolatile : 1 = false;
  bool atomic : 1 = false;
  /// An atomic access with relaxed order, which may be reordered with its neighbours.
  bool relaxed : 1 = false;
  /// No other thread runs between this node and the next.
  bool fused : 1 = false;
  /// Other inputs could make the node crash or be undefined, so a reduction that keeps it preserves all the
  /// values that it reads.
  bool strict : 1 = false;
  /// A `Lock`, `Wait`, `Send`, `Receive` or `Join` that gives up instead of blocking.
  bool tentative : 1 = false;
  /// A `Spawn` of any number of threads, or a `Post` that wakes all.
  bool many : 1 = false;
  /// A `Branch` whose loop surely ends.
  bool bounded : 1 = false;
  /// A `Branch` between two orders of evaluation that C allows.
  bool ordering : 1 = false;
  /// A `Library` call that is a failed assertion.
  bool violation : 1 = false;
  /// A `Store` that gives a static object its initial value.
  bool initialises : 1 = false;
  /// A load or store that copies a struct or a block, whose bytes need not have values yet.
  bool blockCopy : 1 = false;
  /// An effect of a function with no body and no model, or of inline assembly.
  bool ofUnknownCode : 1 = false;
  /// A `Claim` after which the memory may be at another address.
  bool relocates : 1 = false;
  /// A `Lock` or `Wait` that may give up, and whose `result` is 0 exactly if it has not.
  bool reports : 1 = false;
  /// The `Lock` and `Unlock` around the routine of a `pthread_once`, and the store that marks it as done.
  bool once : 1 = false;
  /// A `Fence` that does nothing but order the accesses before it and after it.
  bool onlyOrders : 1 = false;
  /// A `Load` of a computed `printf` format that goes with a `va_list`, and is taken to have no `%n`.
  bool isListFormat : 1 = false;

  FunctionId function;
  /// None for a node that no text stands for; it runs whenever control reaches it.
  source::StatementId statement;
  CallId call;
  VariableId result;
  ExprId address;
  ExprId value;
  /// For a `Load` or `Store` of a pointer, what its type leads to.
  Pointee pointee = 0;
  /// Bytes accessed; 0 for "to the end of the array or object"; or `kRunTimeSize`.
  std::int64_t size = 0;
  /// For a `Load` or `Store`, the lvalue in the source, for `Source::spell`: the offsets at which its first
  /// and its last token start. Zero if a macro hides it.
  source::Range spelling;
  boost::container::small_vector<NodeId, 2> successors;
  /// Where control goes when the statement is blanked: Ball and Horwitz's pseudo edge.
  NodeId skip;

  bool isSynchronisation() const {
    return kind == NodeKind::Lock || kind == NodeKind::Unlock || kind == NodeKind::Wait ||
           kind == NodeKind::Post || kind == NodeKind::Send || kind == NodeKind::Receive;
  }
  /// It only marks a place in the flow of control.
  bool isMarker() const { return kind == NodeKind::Entry || kind == NodeKind::Exit || kind == NodeKind::Nop; }
  /// It only computes or moves a value.
  bool isDataFlow() const {
    return kind == NodeKind::Assign || kind == NodeKind::Load || kind == NodeKind::Store;
  }
  bool isTest() const { return successors.size() > 1; }
};

/// A scalar member of an aggregate, or a union or long array as one opaque block.
struct Leaf {
  std::int64_t offset = 0;
  std::int64_t size = 0;
  Type type;
  /// The innermost member that it is, or is an element of.
  FieldId field;
  bool operator==(const Leaf&) const = default;
};

/// One argument of a call. An aggregate is passed as one argument for each of its leaves.
struct Argument {
  /// What the argument's type lets a function with no model do with it: use a lock, join a thread, or store a
  /// pointer.
  enum Role : std::uint8_t { Plain, Lock, HolderOfLock, Thread, HolderOfThread, PointerToPointer };

  ExprId value;
  Role role = Plain;
  /// The size of what a pointer's declared type points to; 0 for strings, arrays and `void`.
  std::int64_t elementSize = 0;
  /// The leaves of the struct that it pointed to before any cast.
  std::vector<Leaf> pointee;
  /// The parameter is declared as a pointer to `const`.
  bool pointsToConst = false;
};

struct Call {
  /// What the callee's attributes promise: `pure` writes no memory, and `const` reads none either.
  enum Purity : std::uint8_t { Impure, Pure, Const };

  ExprId callee;
  std::vector<Argument> arguments;
  /// One register for each leaf of the result.
  std::vector<VariableId> results;
  /// The callee's name; empty for a call through a pointer.
  std::string name;
  /// For a `Spawn`, the address of the `Thread` variable that its handle points to.
  ExprId handle;
  /// The library call that makes this callback or starts this thread.
  CallId outer;
  /// For an indirect call, a stub that stands for any function outside the program that the pointer may hold.
  FunctionId foreign;
  /// How many bytes a library call sends on a channel, if that is a constant.
  std::int64_t sentBytes = 0;
  /// For an indirect call: the type that it calls through, and the clones that were made for this call of
  /// functions that it may reach.
  Signature signature = 0;
  std::vector<FunctionId> clones;
  /// For a call of a pool allocator, the address of the object that its result is taken to be.
  ExprId block;
  Purity purity = Impure;
  /// Declared not to return.
  bool noReturn = false;
};

struct Function {
  std::string name;
  /// Its `Code` variable.
  VariableId code;
  /// None for a function with no text.
  source::StatementId statement;
  /// None for a function with no body.
  NodeId entry;
  NodeId exit;
  std::vector<VariableId> parameters;
  std::vector<VariableId> results;
  /// The local that holds all variadic arguments, through the last parameter.
  VariableId variadic;
  /// Set by linking: all the function's nodes, and the prefix of them that its entry reaches, which is in
  /// reverse postorder.
  IdRange<NodeId> nodes;
  IdRange<NodeId> liveNodes;
  /// For a clone that was made for one call site, the function that it copies.
  FunctionId original;
  /// For a function with no text that stands for library code, the one statement that calls it, if known.
  source::StatementId caller;
  Signature signature = 0;
  /// A library function whose address is taken. Its body is one call of its model.
  bool isStub = false;
  bool noReturn = false;
  bool weak = false;
  /// An `extern inline` copy of a function that is defined elsewhere.
  bool onlyForInlining = false;
  bool constructor = false;
  bool destructor = false;
  /// The body of an OpenMP region, or a function that has one.
  bool outlined = false;
  /// Signed overflow wraps round in it, as with `-fwrapv`.
  bool wraps = false;
  /// An attribute or a section marks it as one that the hardware may call.
  bool markedAsHandler = false;
  /// It calls the function of a thread, and then does what the library does at that thread's end.
  bool wrapsThread = false;
  /// It may take a block back into a pool, so its steps back from a block lead into the pool's own memory.
  bool releases = false;
};

/// Something that the analysis takes on trust or over-approximates.
struct Assumption {
  /// Every result reports the assumption if this statement can run; with no statement, if `function` can;
  /// with neither, always.
  source::StatementId statement;
  std::string message;
  FunctionId function;
  /// The assumption cannot cause its statement to be dropped, so only results that contain the statement
  /// report it.
  bool onlyIfKept = false;
};

struct Program {
  source::Source source;
  std::vector<Assumption> assumptions;
  /// How often each limit of the front end was met, by a description of it for the user.
  std::map<std::string, std::size_t> capsHit;
  Table<VariableId, Variable> variables;
  Table<ExprId, Expr> expressions;
  Table<NodeId, Node> nodes;
  Table<CallId, Call> calls;
  Table<FunctionId, Function> functions;
  Types types;
  /// Initialises the globals, calls the entry and ends the process.
  FunctionId start;
  /// Stands for all files, and for every descriptor that is not known to be something else.
  VariableId files;
  /// Each stands for many objects in points-to sets that have grown too large (memory/crowds.h): the first
  /// for the program's own, and the second for those that libraries hand out.
  std::array<VariableId, 2> crowds;
  /// The flag that is set while a `longjmp` or the end of a thread leaves functions; none if nothing does.
  VariableId unwinding;
  std::uint8_t pointerBits = 64;

  Type pointerType() const { return {Type::Pointer, pointerBits}; }
  /// The statement that a user sees a node in: its own, or the one that calls its stub.
  source::StatementId statementOf(const Node& node) const;
  /// The library call that a node is an effect of, or none.
  CallId libraryCallOf(const Node& node) const;
  /// The clone of a function that was made for this indirect call, or else the function itself.
  FunctionId cloneFor(const Call& call, FunctionId callee) const;
  /// The function whose address `expression` is, or none.
  FunctionId functionAt(ExprId expression) const;
  std::optional<std::int64_t> constantOf(ExprId expression) const;
  /// Whether an address is that of a descriptor's state, or of a model's `$state`.
  bool isLibraryState(ExprId address) const;
  /// False for the address of a variable, or of a member or element of one.
  bool goesThroughPointer(ExprId address) const;
  /// Whether the operator itself is an integer division that may fail.
  bool mayTrap(const Expr& expression) const;
  /// The numeric value of a constant address, such as that of a device register.
  std::optional<std::int64_t> fixedAddressOf(ExprId address) const;

  template <class Visit>
  void forEachSubexpression(ExprId id, const Visit& visit) const {
    if (!id) return;
    visit(expressions[id]);
    for (const ExprId operand : expressions[id].operands) forEachSubexpression(operand, visit);
  }
  template <class Visit>
  void forEachRegister(ExprId id, const Visit& visit) const {
    forEachSubexpression(id, [&](const Expr& expression) {
      if (expression.op == Op::Register) visit(expression.variable());
    });
  }
  /// Visits the expressions that a node evaluates.
  template <class Visit>
  void forEachOperand(const Node& node, const Visit& visit) const {
    if (node.address) visit(node.address);
    if (node.value) visit(node.value);
    if (node.kind != NodeKind::Call && node.kind != NodeKind::Spawn && node.kind != NodeKind::Library) return;
    if (node.kind != NodeKind::Library) visit(calls[node.call].callee);
    for (const Argument& argument : calls[node.call].arguments) visit(argument.value);
  }
};

}  // namespace weft::ir
