#pragma once

#include <set>

#include "api/analysis.h"
#include "tpdg/concurrency/held_values.h"

namespace weft::api {

/// Names the locks that are held at an access, as the source would: by a variable, or as
/// `struct_name.member`. Two locks of one name need not be the same lock.
class LockNames {
 public:
  explicit LockNames(const Analysis& analysis);

  /// With `exclusively`, a lock that is held for reading does not count.
  std::set<std::string> heldAt(ir::NodeId node, bool exclusively);

 private:
  std::string nameOf(tcfg::SyncObjectId lock) const;
  std::string nameOf(const tpdg::Held& held, ir::NodeId access);

  const Analysis* analysis_;
  const tcfg::ThreadedCfg* cfg_;
  tcfg::Values values_;
  std::unordered_map<ir::NodeId, tpdg::HeldSet> held_;
};

}  // namespace weft::api
