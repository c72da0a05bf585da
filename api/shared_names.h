// What a reader of the source calls shared memory, and where it comes from.
#pragma once

#include "api/analysis.h"

namespace weft::api {

struct SharedName {
  /// Such as `total`, `queue.size`, `struct job.next` or `*space->buf`.
  std::string text;
  /// The declaration of a global, since two may have one name.
  source::StatementId declaration;
  /// The member that the accesses mostly name, if any.
  ir::FieldId member;
};

class SharedNames {
 public:
  explicit SharedNames(const Analysis& analysis) : analysis_(&analysis), cfg_(&analysis.cfg()) {}

  SharedName of(memory::RegionId region) const;
  /// The statements that allocate its blocks or channels, or declare its locals. A wrapper such as `xmalloc`
  /// is left for its call.
  std::vector<source::StatementId> allocationsOf(memory::RegionId region);

 private:
  std::string ofGlobal(const memory::Region& region, ir::FieldId member) const;
  std::string ofBytes(const memory::Region& region) const;
  const BitSet& objectsOf(ir::NodeId access);
  source::StatementId allocationOf(ir::VariableId object) const;

  const Analysis* analysis_;
  const tcfg::ThreadedCfg* cfg_;
  std::unordered_map<memory::TargetSetId, BitSet> objects_;
};

}  // namespace weft::api
