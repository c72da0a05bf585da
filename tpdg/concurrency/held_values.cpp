// A forward "must" analysis. A pass up the call graph finds what each function releases and acquires, and a
// pass down what is held at its entry. A value that a loop defines anew needs no kill: nothing that mentions
// it is held on the path that comes to its definition first.
#include "tpdg/concurrency/held_values.h"

#include <set>

namespace weft::tpdg {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using tcfg::Value;

namespace {

/// A release of something of this kind that the function has not surely acquired itself.
using Release = std::pair<std::uint32_t, std::optional<Value>>;

struct Summary {
  std::set<Release> released;
  HeldSet acquired;

  bool empty() const { return released.empty() && acquired.empty(); }
};

/// Nothing for a place that control does not come to.
using State = std::optional<HeldSet>;

bool meet(State& state, const HeldSet& other) {
  HeldSet common;
  std::ranges::set_intersection(state.value_or(other), other, std::back_inserter(common));
  return std::exchange(state, common) != common;
}

void add(HeldSet& set, const Held& held) { set.insert(std::ranges::lower_bound(set, held), held); }

class HeldValueFinder {
 public:
  HeldValueFinder(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, bool withUnshared)
      : cfg_(&cfg),
        program_(&cfg.program),
        locks_(&cfg.synchronisation),
        values_(&values),
        withUnshared_(withUnshared),
        ownership_(findOwnership(cfg, values, cfg.synchronisation.ids().size())),
        summaries_(cfg.program.functions.size()),
        entries_(cfg.program.functions.size()),
        eventful_(cfg.program.functions.size()) {}

  HeldValues run() {
    findEvents();
    cfg_->calls.solveBottomUp([&](FunctionId function) { return summarise(function); });
    for (std::size_t index = cfg_->calls.bottomUp.size(); index-- > 0;) {
      for (const FunctionId function : cfg_->calls.bottomUp[index]) descend(function);
    }
    return {std::move(found_), misused_, std::move(atCalls_)};
  }

 private:
  bool isWanted(tcfg::SyncObjectId id) const {
    return id && (withUnshared_ || (*locks_)[id].shared) && !locks_->isFollowed(id) && !(*locks_)[id].opaque;
  }

  Held heldBy(NodeId lock) {
    const ir::Node& node = program_->nodes[lock];
    return {locks_->objectOf(lock).index(), values_->of(node.address, lock), 0,
            node.primitive != ir::Primitive::ReadLock};
  }

  /// A wait on a condition releases a lock and takes the same again, so what is held stays, by whatever name.
  void findPauses(const std::vector<NodeId>& operations) {
    std::unordered_map<ir::CallId, NodeId> releases;
    for (const NodeId id : operations) {
      if (program_->nodes[id].call && locks_->releases(id)) releases[program_->nodes[id].call] = id;
    }
    for (const NodeId id : operations) {
      const auto release = locks_->acquires(id) ? releases.find(program_->nodes[id].call) : releases.end();
      if (release == releases.end() ||
          program_->nodes[release->second].address != program_->nodes[id].address)
        continue;
      // Only the wait itself may come between.
      const auto& next = program_->nodes[release->second].successors;
      if (next.size() != 1 || program_->nodes[next[0]].kind != NodeKind::Wait ||
          !contains(program_->nodes[next[0]].successors, id))
        continue;
      pauses_.insert(id.index());
      pauses_.insert(release->second.index());
    }
  }

  void findEvents() {
    const bool hasKinds = std::ranges::any_of(
        program_->variables, [](const ir::Variable& it) { return it.name == "$mutex_kinds"; });
    for (const tcfg::SyncObjectId id : locks_->ids()) {
      if (isWanted(id)) findPauses((*locks_)[id].operations);
      for (const NodeId node : isWanted(id) ? (*locks_)[id].operations : std::vector<NodeId>()) {
        const ir::Node& it = program_->nodes[node];
        if (hasKinds || !it.call || !program_->calls[it.call].name.starts_with("pthread_") ||
            it.primitive == ir::Primitive::ReadLock)
          nestable_.insert(id.index());
        if (locks_->mayAcquire(node) || locks_->releases(node))
          eventful_.insert(program_->nodes[node].function);
      }
    }
    for (const tcfg::Success& success : locks_->successes()) {
      const FunctionId tester = program_->nodes[success.edge.first].function;
      if (!isWanted(locks_->objectOf(success.attempt)) || !values_->lifted(success.attempt, tester)) continue;
      successes_.emplace(success.edge, heldBy(success.attempt));
      eventful_.insert(tester);
    }
    for (const auto& gain : ownership_.gained) eventful_.insert(program_->nodes[gain.first].function);
    for (const auto& loss : ownership_.lost) eventful_.insert(program_->nodes[loss.first].function);
  }

  /// With `inwards`, from the caller's symbols to the callee's; otherwise back.
  tcfg::Values::Bindings bindingsOf(NodeId site, FunctionId callee, bool inwards) {
    const std::vector<ir::Argument>& arguments = program_->calls[program_->nodes[site].call].arguments;
    tcfg::Values::Bindings bindings;
    for (std::size_t index = 0;
         index < std::min(arguments.size(), program_->functions[callee].parameters.size()); ++index) {
      if (!arguments[index].value) continue;
      const ir::Type type = program_->variables[program_->functions[callee].parameters[index]].type;
      if (!type.isBitVector() || program_->expressions[arguments[index].value].type != type) continue;
      const Value outer = values_->of(arguments[index].value, site);
      const Value inner = values_->parameter(callee, index);
      const Value& from = inwards ? outer : inner;
      if (from.base) bindings.emplace_back(from.base, (inwards ? inner : outer).minus(from.offset));
    }
    return bindings;
  }

  /// A release that matches an acquisition undoes just that one: even if another is of the same lock, the
  /// lock has then been taken twice. Returns whether it matches.
  bool release(const Release& what, HeldSet& set) {
    const auto matches = [&](const Held& it) { return it.kind == what.first && it.value == what.second; };
    if (const auto match = std::ranges::find_if(set, matches); match != set.end()) {
      set.erase(match);
      return true;
    }
    std::erase_if(set, [&](const Held& it) { return it.kind == what.first; });
    released_.insert(what);
    return false;
  }

  HeldSet afterCall(NodeId site, FunctionId callee, HeldSet set) {
    const Summary& summary = summaries_[callee];
    if (summary.empty()) return set;
    const bool inlined = static_cast<bool>(values_->callOf(callee));
    const auto bindings = inlined ? tcfg::Values::Bindings() : bindingsOf(site, callee, false);
    const auto translated = [&](const Value& value) {
      return inlined ? value : values_->rewritten(value, bindings);
    };
    for (const auto& [kind, value] : summary.released) {
      // The callee may release a lock more than once, and so undo an acquisition under another name.
      const bool matches = release({kind, value ? translated(*value) : std::nullopt}, set);
      if (matches && nestable_.contains(kind))
        std::erase_if(set, [&, lock = kind](const Held& it) { return it.kind == lock; });
    }
    for (const Held& held : summary.acquired) {
      if (const std::optional<Value> value = translated(held.value))
        add(set, {held.kind, *value, held.extent, held.exclusive});
    }
    return set;
  }

  void pass(NodeId id, HeldSet& set) {
    const ir::Node& node = program_->nodes[id];
    if (node.kind == NodeKind::Call && !cfg_->calls.calleesOf(node).empty()) {
      State after;
      for (const FunctionId callee : cfg_->calls.calleesOf(node)) meet(after, afterCall(id, callee, set));
      set = after.value_or(HeldSet());
    } else if (node.isSynchronisation() && isWanted(locks_->objectOf(id)) && !pauses_.contains(id.index())) {
      const Held held = heldBy(id);
      if (locks_->acquires(id)) add(set, held);
      // A lock that a thread may release without holding it excludes nobody.
      if (locks_->releases(id) && !release({held.kind, held.value}, set) && descending_ &&
          !locks_->mayHold(id).contains(held.kind))
        misused_.insert(held.kind);
    }
    if (const auto loss = ownership_.lost.find(id); loss != ownership_.lost.end()) {
      for (const std::uint32_t kind : loss->second) release({kind, std::nullopt}, set);
    }
    if (const auto gain = ownership_.gained.find(id); gain != ownership_.gained.end()) {
      for (const Token& token : gain->second) add(set, {token.kind, token.value, token.extent});
    }
  }

  /// What is held before each node.
  std::vector<State> solve(FunctionId function, const HeldSet& atEntry) {
    const tcfg::Flow& flow = cfg_->flows[function];
    std::vector<State> before(flow.nodes.size());
    std::vector<bool> stale(flow.nodes.size());
    before[0] = atEntry;
    stale[0] = true;
    for (bool again = true; std::exchange(again, false);) {
      for (std::uint32_t at = 0; at < flow.nodes.size(); ++at) {
        if (!stale[at]) continue;
        stale[at] = false;
        HeldSet set = before[at].value_or(HeldSet());
        pass(flow.nodes[at], set);
        for (const std::uint32_t next : flow.successors[at]) {
          const auto success = successes_.find({flow.nodes[at], flow.nodes[next]});
          HeldSet onEdge = set;
          if (success != successes_.end()) add(onEdge, success->second);
          if (!meet(before[next], onEdge)) continue;
          stale[next] = true;
          again |= next <= at;
        }
      }
    }
    return before;
  }

  /// In recursion, a symbol of one call says nothing about another.
  bool summarise(FunctionId function) {
    for (const NodeId site : cfg_->calls.sites[function]) {
      const ir::Node& node = program_->nodes[site];
      if (node.kind == NodeKind::Call && std::ranges::any_of(cfg_->calls.calleesOf(node), [&](FunctionId id) {
            return !summaries_[id].empty();
          }))
        eventful_.insert(function);
    }
    if (!eventful_.contains(function)) return false;
    released_.clear();
    const std::vector<State> before = solve(function, {});
    Summary& summary = summaries_[function];
    const NodeId exit = program_->functions[function].exit;
    if (!cfg_->calls.recursive.contains(function)) {
      if (cfg_->canRun(exit))
        summary = {released_, before[cfg_->flows[function].at(exit)].value_or(HeldSet())};
      return false;
    }
    const std::size_t known = summary.released.size();
    for (const Release& each : released_) summary.released.emplace(each.first, std::nullopt);
    return summary.released.size() != known;
  }

  void enter(NodeId site, FunctionId callee, const HeldSet& set) {
    const bool calls = program_->nodes[site].kind == NodeKind::Call;
    if (!calls || set.empty() || values_->callOf(callee)) {
      meet(entries_[callee], calls ? set : HeldSet());
      return;
    }
    const auto bindings = bindingsOf(site, callee, true);
    HeldSet passed;
    for (const Held& held : set) {
      if (const auto value = values_->rewritten(held.value, bindings))
        add(passed, {held.kind, *value, held.extent, held.exclusive});
    }
    meet(entries_[callee], passed);
  }

  void descend(FunctionId function) {
    descending_ = true;
    const HeldSet atEntry =
        cfg_->calls.recursive.contains(function) ? HeldSet() : entries_[function].value_or(HeldSet());
    const tcfg::Flow& flow = cfg_->flows[function];
    const std::vector<State> before =
        eventful_.contains(function) ? solve(function, atEntry) : std::vector<State>();
    const auto at = [&](NodeId id) {
      return before.empty() ? atEntry : before[flow.at(id)].value_or(HeldSet());
    };
    for (const NodeId site : cfg_->calls.sites[function]) {
      for (const FunctionId callee : cfg_->calls.calleesOf(program_->nodes[site]))
        enter(site, callee, at(site));
      if (HeldSet set = at(site); !set.empty()) atCalls_.emplace_back(site, std::move(set));
    }
    if (before.empty() && atEntry.empty()) return;
    for (const NodeId id : flow.nodes) {
      const bool isAsked = program_->nodes[id].address || withUnshared_;
      if (HeldSet set = isAsked ? at(id) : HeldSet(); !set.empty()) found_.emplace_back(id, std::move(set));
    }
  }

  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const tcfg::Synchronisation* locks_;
  tcfg::Values* values_;
  bool withUnshared_;
  Ownership ownership_;
  std::map<tcfg::FlowEdge, Held> successes_;
  Table<FunctionId, Summary> summaries_;
  Table<FunctionId, State> entries_;
  /// The functions in which something is acquired or released, directly or by a call.
  IdSet<FunctionId> eventful_;
  /// Of the function that is being solved.
  std::set<Release> released_;
  bool descending_ = false;
  /// The kinds of lock that a thread may hold twice.
  BitSet nestable_;
  /// The releases and acquisitions that `findPauses` has paired.
  BitSet pauses_;
  BitSet misused_;
  std::vector<std::pair<NodeId, HeldSet>> found_;
  std::vector<std::pair<NodeId, HeldSet>> atCalls_;
};

}  // namespace

HeldValues findHeldValues(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, bool withUnshared) {
  return HeldValueFinder(cfg, values, withUnshared).run();
}

}  // namespace weft::tpdg
