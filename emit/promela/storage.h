// C's memory as Promela variables. An address is a number, and an object is an array with one
// cell for each scalar that the program accesses in it.
#pragma once

#include "emit/promela/plan.h"

namespace weft::emit::promela {

/// In messages, of a pipe or queue.
constexpr int kChannelCapacity = 8;

/// One thing that an access may be to.
struct Alternative {
  /// Empty if it is the only one.
  std::string guard;
  std::vector<std::string> cells;
};

class Storage {
 public:
  /// `watched` get a cell even if nothing accesses them.
  Storage(const Plan& plan, const std::vector<memory::Span>& watched);

  /// Of the first copy of an object.
  std::int64_t baseOf(ir::VariableId object);
  std::int64_t sizeOf(ir::VariableId object) const;
  /// How many there are: of a block that is allocated again and again, or of a shared local of many threads.
  std::uint32_t copiesOf(ir::VariableId object) const;
  /// `address` is the node's, in Promela.
  std::vector<Alternative> alternatives(ir::NodeId node, const std::string& address);
  /// The same for a send or receive; each has one channel.
  std::vector<Alternative> channels(ir::NodeId node, const std::string& address);
  /// A process may stand for one thread after another.
  std::vector<std::string> resetThreadLocals(const std::function<std::string(ir::ExprId)>& valueOf) const;
  std::string cellAt(const memory::Span& span) const;

  /// Declarations, with `valueOf` giving the initial values. With no thread, of the globals.
  std::string declare(tcfg::ThreadId thread, const std::function<std::string(ir::ExprId)>& valueOf) const;
  std::size_t cellCount() const;

 private:
  struct Object {
    std::string name;
    /// Widths by offset.
    std::map<std::int64_t, std::int64_t> cells;
    ir::NodeId user;
  };

  /// The bytes of each of a node's addresses that it works on.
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
