// What an abstraction may keep although its soundness does not need it. Without these little could be proved:
// the tests that choose between kept values (Kumar, Sanyal and Khedker's value slice), and the locks, joins
// and waits that order kept accesses, and calls as they are written. Each brings its own data, so there is a
// limit on what they may cost.
#pragma once

#include <set>

#include "slicer/abstraction/basis.h"
#include "slicer/abstraction/marking.h"
#include "slicer/abstraction/surroundings.h"

namespace weft::slicer {

class Additions {
 public:
  /// `observed` are the nodes of the criterion. `free` holds the tests that are free choices, and may grow.
  Additions(const AbstractionBasis& basis, Marking& marking, const std::vector<ir::NodeId>& observed,
            const IdSet<source::StatementId>& free, Distance farthest);

  /// Notes that a test chooses between kept values.
  void wishFor(source::StatementId test, Distance distance);
  /// Tries the additions that the marking now suggests, nearest first. Returns whether it has made any.
  bool add();
  /// What may run before the criterion, or before a needed access to shared memory.
  const Surroundings& before() const { return before_; }
  /// Whether something has been left out because it would have cost too much.
  bool hasRunOut() const { return hasRunOut_; }

 private:
  struct Candidate {
    /// A `Call` is a statement that has a stand-in so far.
    enum Kind : std::uint8_t { Lock, Wait, Call, Test };

    Distance distance = 0;
    Kind kind = Lock;
    /// A lock, a node or a statement.
    std::uint32_t id = 0;

    auto operator<=>(const Candidate&) const = default;
  };

  void survey();
  void noteAccess(ir::NodeId id, Distance distance);
  void wishForGates(ir::NodeId meeting, Distance distance);
  void wishForControls(ir::NodeId start, Distance distance);
  std::vector<Candidate> candidates();
  bool tryLock(const Candidate& candidate);
  bool tryWait(const Candidate& candidate);
  bool tryStatement(const Candidate& candidate);
  std::vector<ir::NodeId> nodesOfWait(ir::NodeId wait) const;
  bool attempt(const Candidate& candidate, std::vector<source::StatementId> seeds);
  bool finish(bool accepted);

  const AbstractionBasis* basis_;
  const tpdg::Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  Marking* marking_;
  const IdSet<source::StatementId>* free_;
  Distance farthest_;
  /// The statements that additions may still cost.
  std::size_t allowance_;
  /// What the last attempt would cost.
  std::size_t spent_ = 0;
  bool hasRunOut_ = false;
  /// How much of the trail of needed vertices `survey` has seen.
  std::size_t surveyed_ = 0;
  IdSet<ir::NodeId> observed_;
  Surroundings before_;
  /// What may run after those same nodes.
  Surroundings after_;
  std::map<source::StatementId, Distance> wishedTests_;
  std::map<tcfg::SyncObjectId, Distance> wishedLocks_;
  IdSet<ir::NodeId> gated_;
  IdSet<ir::NodeId> controlled_;
  std::set<std::pair<Candidate::Kind, std::uint32_t>> tooCostly_;
};

}  // namespace weft::slicer
