// Symbolic values, which tell that two expressions are surely equal, also across calls. They are what SSA
// form and value numbering give, but are computed on demand.
#pragma once

#include "tcfg/phases.h"
#include "tcfg/threaded_cfg.h"

namespace weft::tcfg {

using SymbolId = Id<struct SymbolTag>;

/// A symbol plus a constant. With no symbol, it is just the constant.
struct Value {
  SymbolId base;
  std::int64_t offset = 0;

  /// Wraps round, as addresses do.
  Value plus(std::int64_t amount) const {
    return {base, static_cast<std::int64_t>(static_cast<std::uint64_t>(offset) +
                                            static_cast<std::uint64_t>(amount))};
  }
  Value minus(std::int64_t amount) const { return plus(~amount).plus(1); }
  /// Whether it is surely at most `other`.
  bool isAtMost(const Value& other) const { return base == other.base && offset <= other.offset; }
  auto operator<=>(const Value&) const = default;
};

struct Symbol {
  enum Kind : std::uint8_t {
    /// What `node` gave `variable` when it last ran; with no variable, what it got for expression `number`.
    Definition,
    /// What `variable` held when control last came to `node`, where several definitions meet.
    Phi,
    /// The address of `variable`. For a local, `node` is the entry of its function.
    Address,
    /// What memory holds at the first operand, where nothing writes any more.
    Contents,
    /// The first operand plus `number` times the second.
    Index,
    /// `op` on the operands. For a comparison, `type` is theirs.
    Operator,
    /// A name that a client binds, told apart by `number`.
    Placeholder,
  };

  Kind kind = Definition;
  ir::Op op = ir::Op::Unknown;
  ir::Type type;
  ir::NodeId node;
  ir::VariableId variable;
  std::int64_t number = 0;
  std::array<Value, 2> operands;

  auto fields() const {
    return std::tie(kind, op, type.kind, type.bits, node, variable, number, operands[0].base,
                    operands[0].offset, operands[1].base, operands[1].offset);
  }
  bool operator==(const Symbol&) const = default;
};

/// A function with one call is *inlined*: it shares its symbols with its caller.
class Values {
 public:
  /// Each says what to put in the place of a symbol.
  using Bindings = std::vector<std::pair<SymbolId, Value>>;

  explicit Values(const ThreadedCfg& cfg) : cfg_(&cfg) {}

  const Symbol& operator[](SymbolId id) const { return symbols_[id]; }
  Value of(ir::ExprId expression, ir::NodeId user) { return evaluate(expression, user, 0); }
  Value after(ir::VariableId variable, ir::NodeId node) { return read(variable, node, true, 0); }
  /// A parameter's value at the entry.
  Value parameter(ir::FunctionId function, std::size_t position);
  /// Normalises the symbol: constants move out of an `Index`.
  Value make(const Symbol& symbol);
  /// Promises that the memory at an address does not change while a thread reads it there.
  void declareFinal(const Value& address) { declared_.push_back(address); }

  /// A load that has given a `Definition` or `Contents` its value; none for another symbol.
  ir::NodeId loadOf(SymbolId id) const;

  /// Whether it is the same in every thread, and for the whole run.
  bool isAbsolute(const Value& value) const;
  /// Nothing if a symbol is left that is not absolute, unless `keepsOthers`.
  std::optional<Value> rewritten(const Value& value, const Bindings& bindings, bool keepsOthers = false);
  /// Whether one of the `Definition`, `Phi` and `Address` symbols in a value is wanted.
  bool mentions(const Value& value, const std::function<bool(SymbolId)>& isWanted) const;

  /// The call of an inlined function; none for any other.
  ir::NodeId callOf(ir::FunctionId function) const;
  /// The node of `function` that is `node`, or runs it through inlined functions; or none.
  ir::NodeId lifted(ir::NodeId node, ir::FunctionId function) const;

 private:
  struct Registers {
    /// The positions of the nodes that define each.
    std::unordered_map<ir::VariableId, std::vector<std::uint32_t>> definitions;
    std::unordered_map<ir::VariableId, BitSet> phis;
    std::optional<Digraph> frontiers;
  };
  /// The stores of one access, or of all that write one region.
  struct Writes {
    /// Of those that are not private.
    std::uint32_t lastPhase = 0;
    BitSet threads;
    BitSet alive;
    /// Of the others.
    std::uint32_t lastPrivatePhase = 0;
    BitSet privateThreads;

    void add(const Writes& other);
  };

  Value evaluate(ir::ExprId id, ir::NodeId user, int depth);
  Value read(ir::VariableId variable, ir::NodeId node, bool afterwards, int depth);
  Value defined(ir::VariableId variable, ir::NodeId node, int depth);
  std::optional<Value> lookThrough(ir::VariableId variable, ir::NodeId node, int depth);
  std::optional<Value> loaded(ir::NodeId load, int depth);
  Registers& registersOf(ir::FunctionId function);
  const BitSet& phisOf(ir::VariableId variable, ir::FunctionId function);
  bool isFinal(ir::NodeId load);
  const Writes& writesOf(memory::RegionId region);

  const ThreadedCfg* cfg_;
  Interner<SymbolId, Symbol, HashFields> symbols_;
  std::unordered_map<ir::FunctionId, Registers> registers_;
  /// By variable and node.
  std::unordered_map<std::uint64_t, Value> definitions_;
  std::unordered_map<SymbolId, ir::NodeId> loads_;
  std::vector<Value> declared_;
  std::optional<Phases> phases_;
  std::unordered_map<memory::AccessId, Writes> ofAccess_;
  std::unordered_map<memory::RegionId, Writes> ofRegion_;
};

}  // namespace weft::tcfg
