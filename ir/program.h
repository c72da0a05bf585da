// The program as control-flow graphs with one node for each load and store.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ir/expression.h"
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
  /// All the blocks that one site allocates.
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
};

/// A scalar inside a global aggregate, or a union or one of the system's types as an opaque whole.
struct Member {
  /// Such as `.queue[2].size`.
  std::string path;
  std::int64_t offset = 0;
  Type type;
};

/// Where a channel keeps its messages. Its first byte stands for how full it is.
constexpr std::int64_t kPayloadOffset = 8;

struct Variable {
  /// Empty for a temporary.
  std::string name;
  Storage storage = Storage::Register;
  /// `Opaque` for an aggregate.
  Type type;
  /// In bytes; 0 if unknown.
  std::int64_t size = 0;
  /// The owner of a register, a local or a site.
  FunctionId function;
  source::SymbolId symbol;
  /// Its `Initialiser` or `Declarator`, or the call that creates it.
  source::StatementId statement;
  /// The parts of a static object that do not start as zero.
  std::vector<InitialValue> initial;
  /// The struct types that it holds, itself first, by a hash of their names.
  std::vector<std::uint64_t> records;
  /// The first few, for formulas to name.
  std::vector<Member> members;
  bool defined = true;
  bool readOnly = false;
  bool weak = false;
  /// `initial` leaves out some numbers, though no pointer.
  bool partlyKnown = false;
  /// A local that an OpenMP region shares.
  bool captured = false;
  /// Each of its words may point anywhere into it.
  bool selfPointing = false;
  /// A pointer into it may be to a function that the program does not have.
  bool foreign = false;
  /// Memory that a function with no body and no model hands out. Two such objects may be the same.
  bool ofUnknownCode = false;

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
  /// `value`, if any, holds when the switch comes here.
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
  /// Each of these six reads and writes the synchronisation object at `address`.
  Lock,
  Unlock,
  Wait,
  Post,
  Send,
  Receive,
  Fence,
  /// A library call frees the memory at `address`, or uses it without a lock. That is a write as far as races
  /// go, but changes no value that a correct program reads.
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
  /// A store that may leave some of its bytes as they were.
  bool partial : 1 = false;
  /// A volatile or atomic access.
  bool isVolatile : 1 = false;
  bool atomic : 1 = false;
  /// An atomic access that may pass its neighbours.
  bool relaxed : 1 = false;
  /// No other thread runs between this node and the next.
  bool fused : 1 = false;
  /// It could crash if any value that it reads were another.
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

  FunctionId function;
  /// None for a node that no text stands for; it runs whenever control reaches it.
  source::StatementId statement;
  CallId call;
  VariableId result;
  ExprId address;
  ExprId value;
  /// Bytes accessed; 0 for "to the end of the array or object"; or `kRunTimeSize`.
  std::int64_t size = 0;
  /// For a `Load` or `Store`, from the first to the start of the last token of the lvalue, if it is written
  /// out.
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
  bool operator==(const Leaf&) const = default;
};

/// An aggregate is passed as one argument for each of its leaves.
struct Argument {
  /// What its type says that a function with no model may do with it: synchronise, or hand out a pointer.
  enum Role : std::uint8_t { Plain, Lock, HolderOfLock, Thread, HolderOfThread, PointerToPointer };

  ExprId value;
  Role role = Plain;
  /// The size of what a pointer's declared type points to; 0 for strings, arrays and `void`.
  std::int64_t elementSize = 0;
  /// The leaves of the struct that it pointed to before any cast.
  std::vector<Leaf> pointee;
};

struct Call {
  ExprId callee;
  std::vector<Argument> arguments;
  /// One register for each leaf of the result.
  std::vector<VariableId> results;
  /// Of a function called by name.
  std::string name;
  /// For a `Spawn`, the address of the `Thread` variable that its handle points to.
  ExprId handle;
  /// The library call that makes this callback or starts this thread.
  CallId outer;
  /// For a call through a pointer: stands for the functions that a library or a caller may have put there.
  FunctionId foreign;
  /// How much a library call sends, if that is a constant.
  std::int64_t sentBytes = 0;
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
  /// In a linked program: the function's nodes, those that can run first and in reverse postorder.
  IdRange<NodeId> nodes;
  IdRange<NodeId> liveNodes;
  /// The function that it is a copy of, made for one call.
  FunctionId original;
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
};

/// Something that the analysis takes on trust or over-approximates.
struct Assumption {
  /// It touches every result if this statement, or else this function, can run; or if there is neither.
  source::StatementId statement;
  std::string message;
  FunctionId function;
  /// It cannot be why its statement goes, so it touches only the results that hold that statement.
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
  /// Initialises the globals, calls the entry and ends the process.
  FunctionId start;
  /// Stands for all files, and for every descriptor that is not known to be something else.
  VariableId files;
  std::uint8_t pointerBits = 64;

  Type pointerType() const { return {Type::Pointer, pointerBits}; }
  /// The library call that a node is an effect of, or none.
  CallId libraryCallOf(const Node& node) const;
  /// The function whose address `expression` is, or none.
  FunctionId functionAt(ExprId expression) const;
  std::optional<std::int64_t> constantOf(ExprId expression) const;
  /// Whether an address is that of a descriptor's state, or of a model's `$state`.
  bool isLibraryState(ExprId address) const;
  /// False for the address of a variable, or of a member or element of one.
  bool goesThroughPointer(ExprId address) const;
  /// Whether the operator itself is an integer division that may fail.
  bool mayTrap(const Expr& expression) const;
  /// The number that an address is made of, if it is a constant one, such as a device register's.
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
