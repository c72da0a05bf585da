// C's memory as Promela variables. Each scalar that the program accesses in an object is a cell: one `int` in
// that object's array. Promela has no pointers, so each object gets a range of numbers as its addresses, and
// an access compares its address with those of the cells that the points-to analysis allows.
#pragma once

#include "emit/promela/plan.h"

namespace weft::emit::promela {

/// How many messages a pipe or message queue holds. A send to a full one fails the model's
/// `weft_within_capacity` assertion, since the real one might not block. The value is a judgement: each slot
/// adds to every state that SPIN stores.
constexpr int kChannelCapacity = 8;

/// One location that an access may refer to.
struct Alternative {
  /// The Promela condition under which the address is this location. Empty if it always is.
  std::string guard;
  std::vector<std::string> cells;
};

class Storage {
 public:
  /// The `watched` scalars, which a formula names, get cells even if nothing accesses them.
  Storage(const Plan& plan, const std::vector<memory::Span>& watched);

  /// The address of the first copy of an object. Addresses are assigned on first use.
  std::int64_t baseOf(ir::VariableId object);
  std::int64_t sizeOf(ir::VariableId object) const;
  /// How many instances of an object the model has. That is 1, except for an allocation site that can run
  /// repeatedly, and for a local that escapes from a function which several threads run.
  std::uint32_t copiesOf(ir::VariableId object) const;
  /// The locations that a node may access. `address` is its address, as a Promela expression.
  std::vector<Alternative> alternatives(ir::NodeId node, const std::string& address);
  /// As `alternatives`, for a send or receive. The single cell of each is the name of a Promela channel.
  std::vector<Alternative> channels(ir::NodeId node, const std::string& address);
  /// Assignments that restore the initial values of thread-locals, for a process that runs one thread after
  /// another.
  std::vector<std::string> resetThreadLocals(const std::function<std::string(ir::ExprId)>& valueOf) const;
  std::string cellAt(const memory::Span& span) const;

  /// The Promela declarations of a thread's private objects or, with no thread, of the shared objects and
  /// channels. `valueOf` translates initial values.
  std::string declare(tcfg::ThreadId thread, const std::function<std::string(ir::ExprId)>& valueOf) const;
  std::size_t cellCount() const;

 private:
  struct Object {
    std::string name;
    /// The width of each cell, by its offset; both in bytes.
    std::map<std::int64_t, std::int64_t> cells;
    /// The first node found to access the object, where errors about it are reported.
    ir::NodeId user;
  };

  /// The size of a node's access, in bytes.
  std::int64_t widthOf(ir::NodeId node) const;
  bool fills(ir::NodeId node) const;
  std::vector<std::int64_t> offsetsOf(const memory::Span& span, ir::NodeId node) const;
  Object& objectFor(ir::VariableId id, ir::NodeId user);
  void addCell(ir::VariableId object, std::int64_t offset, std::int64_t width, ir::NodeId node);
  void checkForeignWrites() const;
  void addAlternatives(ir::NodeId node, const memory::Span& span, const std::string& address,
                       std::vector<Alternative>& found);
  std::string cell(ir::VariableId object, const std::string& copy, std::int64_t offset) const;
  bool isPrivate(ir::VariableId object) const;
  std::vector<std::string> initialValues(ir::VariableId id,
                                         const std::function<std::string(ir::ExprId)>& valueOf) const;

  const Plan* plan_;
  const ir::Program* program_;
  std::map<ir::VariableId, Object> objects_;
  std::map<ir::VariableId, std::int64_t> bases_;
  std::int64_t nextBase_;
  /// Names and capacities, by object and offset.
  std::map<std::pair<ir::VariableId, std::int64_t>, std::pair<std::string, int>> channels_;
};

/// The letters, digits and underscores of a C name.
std::string identifier(const std::string& name);

}  // namespace weft::emit::promela
