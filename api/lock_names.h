#pragma once

#include <set>

#include "api/analysis.h"
#include "tpdg/concurrency/held_values.h"

namespace weft::api {

/// Names the locks that are held at an access, as the source would: by a variable, or as
/// `struct pool.lock`. Two locks of one name need not be the same lock.
class LockNames {
 public:
  /// With `withUnshared`, it also names the locks that only one thread takes.
  explicit LockNames(const Analysis& analysis, bool withUnshared = false);

  /// With `exclusively`, a lock that is held for reading does not count. Equal sets have one address.
  const std::set<std::string>& heldAt(ir::NodeId node, bool exclusively);

 private:
  std::string nameOf(tcfg::SyncObjectId lock) const;
  std::string nameOf(const tpdg::Held& held, ir::NodeId access);
  bool mayFollowRelease(ir::NodeId node) const;
  bool surelyReleases(ir::NodeId from, const std::vector<ir::NodeId>& releases) const;
  tcfg::SyncObjectId releasedAfter(ir::NodeId access);
  const std::set<std::string>& heldOnEntry(ir::FunctionId function);

  const Analysis* analysis_;
  const tcfg::ThreadedCfg* cfg_;
  tcfg::Values values_;
  std::unordered_map<ir::NodeId, tpdg::HeldSet> held_;
  std::unordered_map<ir::FunctionId, std::set<std::string>> onEntry_;
  std::unordered_map<ir::FunctionId, std::vector<ir::NodeId>> firstReleases_;
  std::set<std::set<std::string>> sets_;
  std::array<std::unordered_map<ir::NodeId, const std::set<std::string>*>, 2> known_;
};

/// `struct pool.lock` counts as a name for `jobs.lock` too.
bool haveNameInCommon(const std::set<std::string>& one, const std::set<std::string>& other);

}  // namespace weft::api
