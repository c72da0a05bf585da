// Sets of calling contexts of one function. A dependence path is mostly the same in all of them, so the
// search carries a set instead of visiting each. Few distinct sets occur, so they are interned, and
// operations on them are memoised.
#pragma once

#include "slicer/witness/timeline.h"

namespace weft::slicer {

using ContextSetId = Id<struct ContextSetTag>;

/// The null id stands for the empty set. A set holds positions in `Timeline::contextsOf` of its function, and
/// so means nothing without that function.
class ContextSets {
 public:
  ContextSets(const ir::Program& program, const Timeline& timeline, Budget& budget);

  ContextSetId all(ir::FunctionId function);
  /// The root context of a thread, as a set for the null function. States at hubs use these.
  ContextSetId root(tcfg::ThreadId thread);
  ContextSetId of(ir::FunctionId function, std::span<const ContextId> contexts);
  std::vector<ContextId> members(ir::FunctionId function, ContextSetId set) const;

  ContextSetId unite(ContextSetId left, ContextSetId right);
  ContextSetId minus(ContextSetId left, ContextSetId right);
  /// From the contexts of a call to those of its callee, and back.
  ContextSetId enter(ContextSetId set, ir::NodeId call, ir::FunctionId callee);
  ContextSetId leave(ContextSetId set, ir::NodeId call, ir::FunctionId callee);

 private:
  using Passage = std::tuple<ContextSetId, ir::NodeId, ir::FunctionId>;

  const ir::Program* program_;
  const Timeline* timeline_;
  Budget* budget_;
  Interner<ContextSetId, BitSet, BitSet::Hash> sets_;
  Memo<ContextSetId> all_;
  Memo<ContextSetId> roots_;
  Memo<ContextSetId> unions_;
  Memo<ContextSetId> differences_;
  Memo<ContextSetId, Passage> entered_;
  Memo<ContextSetId, Passage> left_;
};

}  // namespace weft::slicer
