#include "tpdg/untracked_edges.h"

#include "tcfg/phases.h"
#include "tpdg/storage/writers.h"

namespace weft::tpdg {

using ir::NodeId;
using memory::AccessId;
using memory::RegionId;

namespace {

/// A set of threads that run the same function.
using TeamId = Id<struct TeamTag>;

BitSet untrackedRegions(const Graph& graph, bool shared) {
  BitSet regions;
  for (const RegionId id : graph.cfg().memory.regions.ids()) {
    if (!graph.isTracked(id) && graph.cfg().threads.isShared(id) == shared) regions.insert(id.index());
  }
  return regions;
}

class UntrackedLinker {
 public:
  UntrackedLinker(const Graph& graph, Hubs& hubs)
      : graph_(&graph),
        cfg_(&graph.cfg()),
        hubs_(&hubs),
        phases_(cfg_->program, cfg_->calls, cfg_->flows, cfg_->threads),
        shared_(cfg_->memory, untrackedRegions(graph, true)),
        unshared_(cfg_->memory, untrackedRegions(graph, false)),
        teamOf_(cfg_->program.functions.size()),
        histories_(cfg_->memory.accesses.size()) {
    findTeams();
  }

  void run() {
    for (const AccessId id : cfg_->memory.accesses.ids()) {
      if (shared_[shared_.of(id)].empty() && unshared_[unshared_.of(id)].empty()) continue;
      for (const NodeId node : cfg_->memory.accesses[id].nodes) {
        if (!graph_->forwarding().sourcesOf(node).empty()) continue;
        const Read read{shared_.of(id), unshared_.of(id), teamOf(node), phases_.latest(node)};
        hubs_->link(Graph::of(node), seen_.get(read, [&] { return seenBy(read); }), EdgeKind::Memory);
      }
    }
  }

 private:
  /// The writers of its shared and of its other regions, its threads, and its last phase.
  using Read = std::tuple<WriterSetId, WriterSetId, TeamId, std::uint32_t>;
  /// The writes of one access by one team.
  struct History {
    /// None for initialisers, which every thread sees.
    TeamId team;
    /// Each phase with a write, and a hub for the writes up to it.
    std::vector<std::pair<std::uint32_t, VertexId>> upTo;
  };

  TeamId teamOf(NodeId node) const { return teamOf_[cfg_->program.nodes[node].function]; }

  /// Between threads that are not parallel, a value goes down to a descendant by a spawn, or else first up by
  /// a sure join.
  void findTeams() {
    BitSet joined;
    for (const auto& [node, join] : cfg_->threads.joins()) {
      for (const tcfg::ThreadId thread : join.ended) joined.insert(thread.index());
    }
    for (const ir::FunctionId function : cfg_->functions) {
      const BitSet& team = cfg_->threads.runningSet(function);
      teamOf_[function] = teams_.intern(team);
      if (teams_.size() == heirs_.size()) continue;
      BitSet heirs;
      for (const tcfg::ThreadId thread : cfg_->threads.running(function))
        heirs.insertAll(cfg_->threads[joined.contains(thread.index()) ? tcfg::kMainThread : thread].family);
      heirs_.add(std::move(heirs));
    }
  }

  const std::vector<History>& historiesOf(AccessId access) {
    if (histories_[access]) return *histories_[access];
    std::map<TeamId, std::map<std::uint32_t, std::vector<VertexId>>> writes;
    for (const NodeId node : cfg_->memory.accesses[access].nodes) {
      if (cfg_->program.nodes[node].initialises) {
        writes[{}][0].push_back(Graph::of(node));
      } else if (!graph_->forwarding().isOverwritten(node) && !cfg_->synchronisation.isOnPlainLock(node)) {
        writes[teamOf(node)][phases_.earliest(node)].push_back(Graph::of(node));
      }
    }
    std::vector<History>& histories = histories_[access].emplace();
    for (auto& [team, byPhase] : writes) {
      History& history = histories.emplace_back(History{team});
      for (auto& [phase, sources] : byPhase) {
        if (!history.upTo.empty()) sources.push_back(history.upTo.back().second);
        history.upTo.emplace_back(phase, hubs_->gather(std::move(sources), EdgeKind::Memory));
      }
    }
    return histories;
  }

  VertexId seenBy(const Read& read) {
    const BitSet& readers = teams_[std::get<TeamId>(read)];
    std::vector<VertexId> sources;
    const auto add = [&](const BitSet& writers, const auto& audiences) {
      writers.forEach([&](std::uint32_t writer) {
        for (const History& history : historiesOf(AccessId(writer))) {
          const auto later = std::ranges::upper_bound(history.upTo, std::get<std::uint32_t>(read), {},
                                                      &std::pair<std::uint32_t, VertexId>::first);
          if (later != history.upTo.begin() && (!history.team || audiences[history.team].intersects(readers)))
            sources.push_back(std::prev(later)->second);
        }
      });
    };
    add(shared_[std::get<0>(read)], heirs_);
    add(unshared_[std::get<1>(read)], teams_);
    return hubs_->gather(std::move(sources), EdgeKind::Memory);
  }

  const Graph* graph_;
  const tcfg::ThreadedCfg* cfg_;
  Hubs* hubs_;
  tcfg::Phases phases_;
  Writers shared_;
  Writers unshared_;
  Interner<TeamId, BitSet, BitSet::Hash> teams_;
  Table<ir::FunctionId, TeamId> teamOf_;
  /// The threads that may get what a team writes to a shared region, other than by interference.
  Table<TeamId, BitSet> heirs_;
  Table<AccessId, std::optional<std::vector<History>>> histories_;
  Memo<VertexId, Read> seen_;
};

}  // namespace

void linkUntracked(const Graph& graph, Hubs& hubs) { UntrackedLinker(graph, hubs).run(); }

}  // namespace weft::tpdg
