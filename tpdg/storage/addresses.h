// Must-alias within one function, by value numbering of addresses.
#pragma once

#include "tpdg/concurrency/concurrency.h"

namespace weft::tpdg {

using BaseId = Id<struct BaseTag>;

/// The bytes that a node accesses, in terms of the registers and the memory as they are just before it. Two
/// footprints with one base count from the same address, unless one of its inputs changes between their
/// nodes.
struct Footprint {
  /// None if nothing is known.
  BaseId base;
  std::int64_t offset = 0;
  std::int64_t size = 0;
  /// The inputs of the base. That of `p->next->value` has the register `p`, and the load of `p->next`.
  boost::container::small_vector<ir::VariableId, 2> registers;
  boost::container::small_vector<memory::AccessId, 2> loads;

  bool covers(const Footprint& other) const {
    return base == other.base && offset <= other.offset && other.offset + other.size <= offset + size;
  }
  bool misses(const Footprint& other) const {
    return base == other.base && (offset + size <= other.offset || other.offset + other.size <= offset);
  }
};

/// The loads whose value only their own thread's writes can change.
IdSet<ir::NodeId> findSteadyLoads(const tcfg::ThreadedCfg& cfg, const Concurrency& concurrency);

/// Numbers the addresses of one function.
class Addresses {
 public:
  Addresses(const tcfg::ThreadedCfg& cfg, const IdSet<ir::NodeId>& steady, ir::FunctionId function);

  /// Only a load or store of a fixed size has a base.
  Footprint footprintOf(ir::NodeId node);

 private:
  struct Base {
    ir::Op op = ir::Op::Unknown;
    ir::Type type;
    std::int64_t number = 0;
    std::array<BaseId, 2> operands;

    auto fields() const { return std::tie(op, type.kind, type.bits, number, operands); }
    bool operator==(const Base&) const = default;
  };
  /// A base plus a constant.
  struct Value {
    BaseId base;
    std::int64_t offset = 0;
  };

  Value valueOf(ir::ExprId id, ir::NodeId user, Footprint& inputs);
  Value valueOfRegister(const ir::Expr& read, ir::NodeId user, Footprint& inputs);
  ir::NodeId recentDefinition(ir::VariableId temporary, ir::NodeId user) const;
  BaseId baseOf(const Value& value);

  const tcfg::ThreadedCfg* cfg_;
  const IdSet<ir::NodeId>* steady_;
  const tcfg::Flow* flow_;
  Interner<BaseId, Base, HashFields> bases_;
  std::size_t expansionsLeft_ = 0;
};

}  // namespace weft::tpdg
