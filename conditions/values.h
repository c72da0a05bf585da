// Symbolic values of expressions, from their defining equations in SSA form, and the execution conditions of
// nodes (thesis 13.1.1, 13.3 and 13.4.5). The invariant: every real run gives the symbols values under which
// each term equals the value that it stands for. So an unsatisfiable conjunction describes no run.
// docs/design/refutation.md says why each equation holds.
#pragma once

#include "conditions/instances.h"
#include "conditions/overlap.h"

namespace weft::conditions {

using solver::TermId;
using tpdg::VertexId;

/// What the source calls a value: a variable, an lvalue, an address or the result of a call.
struct Origin {
  std::string name;
  source::StatementId statement;
  /// The name is not that of a call such as `f()`, and so is final.
  bool isVariable = false;
};

/// For a condition: the tests and the accesses that it was built for. A negation goes by its operand.
using Places = std::unordered_map<TermId, std::vector<ir::NodeId>>;

struct ValueOptions {
  /// How many calls deep values are followed, into callees and out to callers. The defaults of these three
  /// limits serve pruning, which builds a formula for each assignment of a slice; `why` raises them. They are
  /// judgements: a contradiction mostly lies between nearby tests, and a formula grows with each step.
  std::uint32_t callDepth = 2;
  /// How long a chain of definitions is followed. A value beyond it is a fresh symbol.
  std::uint32_t equationDepth = 14;
  /// How many of the nearest guards go into an execution condition. The others are left out, which weakens
  /// it.
  std::uint32_t mostTests = 8;
  /// Labels each test and each comparison of addresses with its statement's index.
  bool labelled = false;
  /// Records `Values::origins` and `Values::places`.
  bool named = false;
  /// Vertices of whose values nothing may be assumed: each use gets a fresh symbol, so two uses need not
  /// agree.
  const IdSet<VertexId>* tainted = nullptr;
  /// Definitions whose equations are not used. Each execution gives one fresh symbol, which all its uses
  /// share.
  const IdSet<VertexId>* arbitrary = nullptr;
};

class Values {
 public:
  Values(const tpdg::Graph& graph, solver::Terms& terms, const ValueOptions& options);

  Instances& instances() { return instances_; }
  /// A term that is not listed has no name in the source.
  const std::map<TermId, Origin>& origins() const { return origins_; }
  const Places& places() const { return places_; }
  std::uint64_t steps() const { return steps_; }

  /// The execution condition: it is necessary for the node to run.
  TermId runs(ir::NodeId node, Instance instance);
  /// Necessary for control to go from one node straight to another.
  TermId goes(ir::NodeId from, ir::NodeId to, Instance instance);
  /// The condition that the activation was started by entry number `caller` of `Instances::callers`.
  TermId isCalledBy(ActivationId activation, std::size_t caller);
  /// What a load or a store accesses. Its address is none if nothing may be concluded from it.
  Bytes bytesOf(ir::NodeId node, Instance instance);
  TermId label(TermId condition, ir::NodeId node);

 private:
  /// What is read from a definition: a register, or some bytes of a variable.
  struct Read {
    ir::Type type;
    std::optional<memory::Span> span;
  };
  struct Shape {
    /// For each node, the nearest dominator (or the node itself) that runs only conditionally: it does not
    /// post-dominate its own immediate dominator. Only such nodes add to an execution condition.
    std::vector<std::uint32_t> guard;
  };
  /// What the points-to analysis says of all the places that an access may touch.
  struct Footprint {
    /// As `Bytes::isAligned`.
    bool isAligned = true;
    /// Code that is not analysed owns one of them, and may change it.
    bool isExternal = false;
  };
  using Key =
      std::tuple<std::uint32_t, std::uint32_t, std::uint32_t, std::uint32_t, std::int64_t, std::uint32_t>;
  class Deeper;

  template <class Make>
  TermId remember(const Key& key, const Make& make);
  bool isTainted(VertexId vertex) const {
    return options_.tainted != nullptr && options_.tainted->contains(vertex);
  }

  bool isArbitrary(VertexId vertex) const {
    return options_.arbitrary != nullptr && options_.arbitrary->contains(vertex);
  }

  // values.cpp
  TermId evaluate(ir::ExprId id, VertexId user, Instance instance);
  TermId compute(const ir::Expr& expression, VertexId user, Instance instance);
  TermId computeFloat(ir::Op op, TermId left, TermId right);
  VertexId definitionOf(ir::VariableId variable, VertexId user) const;
  TermId defined(VertexId definition, const Read& read, Instance instance);
  TermId definedByNode(ir::NodeId id, const Read& read, Instance instance);
  TermId definedByPhi(VertexId phi, const Read& read, Instance instance);
  TermId definedByCaller(VertexId formal, const Read& read, Instance instance);
  TermId definedByCallee(VertexId actual, const Read& read, Instance instance);
  TermId passedOn(VertexId port, const Read& read, Instance instance);

  // memory.cpp
  Footprint footprintOf(ir::NodeId node);
  TermId baseOf(ir::VariableId variable, Instance instance);
  TermId addressOf(ir::NodeId node, Instance instance);
  TermId stored(ir::NodeId id, const Read& read, Instance instance);
  TermId initialValue(const Read& read, Instance instance);
  TermId loaded(ir::NodeId id, Instance instance);

  // origins.cpp
  void name(TermId value, std::string text, ir::NodeId node);
  void nameExpression(TermId value, const ir::Expr& expression, VertexId user);
  void nameDefinition(TermId value, VertexId definition, const Read& read);
  std::string lvalueOf(ir::NodeId load) const;
  std::string variableAt(const memory::Span& span) const;

  // execution.cpp
  const Shape& shapeOf(ir::FunctionId function);
  TermId decides(ir::NodeId from, ir::NodeId to, Instance instance);
  /// Exactly when `node` runs, given that its dominator `above` does. None if that is not known.
  TermId between(ir::NodeId above, ir::NodeId node, Instance instance);
  TermId arrives(ir::NodeId from, ir::NodeId to, Instance instance);
  TermId local(ir::NodeId node, Instance instance);
  TermId called(ActivationId activation);

  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  solver::Terms* terms_;
  ValueOptions options_;
  Instances instances_;
  using KeyId = Id<struct KeyTag>;
  Interner<KeyId, Key> keys_;
  Table<KeyId, TermId> memo_;
  std::map<std::pair<std::vector<std::pair<VertexId, Instance>>, std::pair<TermId, std::uint32_t>>, TermId>
      contents_;
  std::unordered_map<memory::AccessId, Footprint> footprints_;
  /// The floating-point products, which cannot be told by their operator once they are folded.
  std::unordered_set<TermId> products_;
  std::unordered_map<ir::FunctionId, Shape> shapes_;
  std::map<TermId, Origin> origins_;
  Places places_;
  std::uint32_t depth_ = 0;
  std::uint64_t steps_ = 0;
};

/// Whether values of a type have terms. A type of one bit would be taken for that of conditions.
inline bool isModelled(ir::Type type) { return type.kind != ir::Type::Opaque && type.bits > 1; }

/// A number for a type, for use in keys.
inline std::uint32_t codeOf(ir::Type type) { return (type.kind * 256U) + type.bits; }

/// Counts how deep the recursion is.
class Values::Deeper {
 public:
  explicit Deeper(Values& values) : values_(&values) { ++values.depth_; }
  Deeper(const Deeper&) = delete;
  Deeper(Deeper&&) = delete;
  Deeper& operator=(const Deeper&) = delete;
  Deeper& operator=(Deeper&&) = delete;
  ~Deeper() { --values_->depth_; }

  bool isTooDeep() const { return values_->depth_ > values_->options_.equationDepth; }

 private:
  Values* values_;
};

/// The kind of a memoised term, which is the first field of its `Key`.
enum Remembered : std::uint8_t { kExpression, kDefinition, kBase, kChoice, kLocal, kRuns, kCalled, kTest };

template <class Make>
TermId Values::remember(const Key& key, const Make& make) {
  if (const KeyId known = keys_.find(key)) return memo_[known];
  ++steps_;
  const TermId made = make();
  // `make` may have come to the same key.
  const KeyId id = keys_.intern(key);
  return memo_[id.index() == memo_.size() ? memo_.add(made) : id];
}

}  // namespace weft::conditions
