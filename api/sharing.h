// How threads use one piece of shared memory, and how likely a race on it is.
#pragma once

#include <set>

#include "api/lock_names.h"

namespace weft::api {

struct SharedUse {
  bool writes = false;
  /// That it touches this memory, and not just something that the analysis cannot tell from it.
  Certainty certainty = Certainty::Assumption;
  /// It can overlap with a conflicting access.
  bool concurrent = false;
  /// Of its likeliest race, and the other access of that. `Possible` is the most that two accesses alone say.
  Likelihood likelihood = Likelihood::None;
  ir::NodeId rival;
};

/// The accesses to all the regions of one name.
struct Sharing {
  std::map<ir::NodeId, SharedUse> uses;
  std::set<tcfg::ThreadId> writers;
  std::set<tcfg::ThreadId> readers;
  std::vector<memory::RegionId> regions;
  /// In each region, all concurrent accesses hold one lock.
  bool locked = true;
  /// Two accesses of a `Possible` race are surely to the same object.
  bool racesOnOneObject = false;
  /// As `SharedVariable::handedOver`.
  bool handedOver = false;
};

class SharingFinder {
 public:
  SharingFinder(const Analysis& analysis, LockNames& locks);

  /// Not a lock or the like, and not the library's own state.
  bool isData(memory::RegionId region) const;
  /// `member` is the one that the region is named by, if any.
  void add(memory::RegionId region, ir::FieldId member, Sharing& sharing);

 private:
  /// Accesses that race with the same others, and as likely.
  struct Kind {
    tpdg::AccessContextId context;
    bool writes = false;
    bool atomic = false;
    Certainty certainty = Certainty::Certain;
    bool singular = false;
    /// The threads that have been started when it first runs.
    const BitSet* started = nullptr;
    const std::set<std::string>* locks = nullptr;

    auto fields() const { return std::tie(context, writes, atomic, certainty, singular, started, locks); }
    bool operator==(const Kind&) const = default;
  };

  Certainty certaintyOf(ir::NodeId node, ir::FieldId member) const;
  void findStarts();
  const BitSet& startedBefore(ir::NodeId node) const;
  Kind kindOf(const tpdg::AccessGroup& group, ir::NodeId node, ir::FieldId member);
  Likelihood likelihoodOf(const Kind& one, const Kind& other) const;

  const tcfg::ThreadedCfg* cfg_;
  const tpdg::Concurrency* concurrency_;
  LockNames* locks_;
  std::set<BitSet> threadSets_;
  /// For a function that only the main thread runs: from which node on which threads have been started.
  std::unordered_map<ir::FunctionId, std::map<ir::NodeId, const BitSet*>> starts_;
  BitSet allThreads_;
};

}  // namespace weft::api
