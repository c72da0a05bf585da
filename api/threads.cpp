#include "api/threads.h"

#include "api/extents.h"
#include "api/lock_names.h"
#include "api/lvalues.h"
#include "api/shared_names.h"
#include "api/sharing.h"
#include "slicer/criteria/occurrences.h"
#include "support/suggestions.h"

namespace weft::api {

using ir::NodeId;

namespace {

void addThreadRows(const Analysis& analysis, Result& result) {
  const tcfg::ThreadedCfg& cfg = analysis.cfg();
  for (const tcfg::ThreadId id : cfg.threads.ids()) {
    const tcfg::Thread& thread = cfg.threads[id];
    const ThreadOrigin& origin = analysis.originOf(id);
    auto info = std::ranges::find(result.threads, origin.name, &ThreadInfo::name);
    const bool isCopy = info != result.threads.end();
    if (!isCopy) info = result.threads.insert(info, {.name = origin.name});
    info->many = isCopy || !thread.single;
    if (!thread.spawn) continue;
    info->created = analysis.locate(origin.statement);
    info->parent = analysis.threadsOf(cfg.program.nodes[thread.spawn].function);
    info->joined |= std::ranges::any_of(cfg.threads.joins(),
                                        [&](const auto& join) { return contains(join.second.threads, id); });
  }
}

template <class Threads>
std::vector<std::string> namesOf(const Analysis& analysis, const Threads& threads) {
  std::vector<std::string> names;
  for (const tcfg::ThreadId thread : threads) {
    if (!contains(names, analysis.nameOf(thread))) names.push_back(analysis.nameOf(thread));
  }
  return names;
}

/// Whether `wanted` is a name, a variable or struct of which it is a member, or its last member. The word
/// `struct` may be left out.
bool isNamedBy(const std::string& name, const std::string& wanted) {
  const std::string bare = name.substr(name.find(' ') + 1);
  return std::ranges::any_of(std::array{name, bare}, [&](const std::string& it) {
    return it == wanted || it.starts_with(wanted + ".") || it.starts_with(wanted + "[") ||
           it.ends_with("." + wanted);
  });
}

class SharedTable {
 public:
  explicit SharedTable(const Analysis& analysis)
      : analysis_(&analysis),
        program_(&analysis.program()),
        names_(analysis),
        locks_(analysis),
        extents_(analysis.source()) {
    SharingFinder finder(analysis, locks_);
    analysis.cfg().threads.sharedRegions().forEach([&](std::uint32_t index) {
      const memory::RegionId region(index);
      if (!finder.isData(region)) return;
      const SharedName name = names_.of(region);
      finder.add(region, name.member, rows_[{name.text, name.declaration}]);
    });
  }

  /// Keeps the rows of that name, or else those with an access that is written so.
  void narrow(const std::string& wanted) {
    std::vector<std::string> known;
    for (const auto& row : rows_) known.push_back(row.first.first);
    const bool byName =
        std::ranges::any_of(known, [&](const std::string& it) { return isNamedBy(it, wanted); });
    const auto spellsIt = [&](const auto& use) {
      return use.second.certainty == Certainty::Certain && lvalueOf(*program_, use.first) == wanted;
    };
    std::erase_if(rows_, [&](const auto& row) {
      return byName ? !isNamedBy(row.first.first, wanted) : std::ranges::none_of(row.second.uses, spellsIt);
    });
    if (rows_.empty())
      throw Error("threads share nothing named '" + wanted + "'" + nearestNames(wanted, known));
  }

  std::vector<SharedVariable> describe(bool withAccesses) {
    std::multimap<Likelihood, SharedVariable> ranked;
    for (const auto& [key, row] : rows_) {
      SharedVariable shared{.name = key.first,
                            .writers = namesOf(*analysis_, row.writers),
                            .readers = namesOf(*analysis_, row.readers)};
      for (const memory::RegionId region : row.regions) {
        for (const source::StatementId statement : names_.allocationsOf(region))
          shared.allocated.push_back(analysis_->locate(statement));
      }
      sortUnique(shared.allocated);
      addLocks(row, shared);
      addRace(row, shared);
      if (withAccesses) addAccesses(row, shared);
      const Likelihood likelihood = shared.likelihood;
      ranked.emplace(likelihood, std::move(shared));
    }
    std::vector<SharedVariable> all;
    for (auto& entry : ranked) all.push_back(std::move(entry.second));
    return all;
  }

 private:
  /// The usual lock is the one that most accesses hold, if some write does, and at least a third of the lines
  /// that surely access the memory.
  void addLocks(const Sharing& row, SharedVariable& shared) {
    std::map<std::string, std::set<NodeId>> holders;
    std::size_t concurrent = 0;
    for (const auto& [node, use] : row.uses) {
      if (!use.concurrent) continue;
      ++concurrent;
      for (const std::string& name : locks_.heldAt(node, use.writes)) holders[name].insert(node);
    }
    shared.concurrent = concurrent > 0;
    shared.handedOver = row.handedOver;
    for (const auto& [name, nodes] : holders) {
      if (row.locked && nodes.size() == concurrent) shared.locks.push_back(name);
    }
    if (!shared.locks.empty() || holders.empty()) return;
    const auto& [usual, guarded] =
        *std::ranges::max_element(holders, {}, [](const auto& entry) { return entry.second.size(); });
    std::set<Location> without;
    std::array<std::set<Location>, 2> sure;
    bool guardsWrite = false;
    for (const auto& [node, use] : row.uses) {
      if (!use.concurrent) continue;
      if (!guarded.contains(node)) without.insert(analysis_->locate(node));
      if (use.certainty != Certainty::Certain) continue;
      guardsWrite |= use.writes && guarded.contains(node);
      sure.at(guarded.contains(node) ? 1 : 0).insert(analysis_->locate(node));
    }
    if (!guardsWrite || sure[0].size() > 2 * sure[1].size()) return;
    shared.usualLock = usual;
    shared.withoutUsualLock = {without.begin(), without.end()};
    for (const auto& [name, nodes] : holders) {
      std::set<NodeId> either = guarded;
      either.insert(nodes.begin(), nodes.end());
      if (!without.empty() && shared.otherLock.empty() && either.size() == concurrent)
        shared.otherLock = name;
    }
  }

  /// A possible race is likely if it is surely on one object, or if one access holds no lock where others
  /// hold the usual one. The access that is shown first has the fewest locks, and writes if it can.
  void addRace(const Sharing& row, SharedVariable& shared) {
    const auto rankOf = [&](const auto& entry) {
      const SharedUse& use = entry.second;
      return std::tuple(use.likelihood, !locks_.heldAt(entry.first, use.writes).empty(), !use.writes);
    };
    const auto first = std::ranges::min_element(row.uses, {}, rankOf);
    if (first == row.uses.end() || first->second.likelihood == Likelihood::None) return;
    const auto& [node, use] = *first;
    const bool lacksLock = !shared.usualLock.empty() && locks_.heldAt(node, use.writes).empty();
    const bool likely = use.likelihood == Likelihood::Possible && (row.racesOnOneObject || lacksLock);
    shared.races = true;
    shared.likelihood = likely ? Likelihood::Likely : use.likelihood;
    shared.race = {analysis_->locate(node), analysis_->locate(use.rival)};
  }

  Extent extentOf(NodeId id) {
    const source::Source& source = program_->source;
    const source::StatementId statement = source.whole(program_->statementOf(program_->nodes[id]));
    const auto [entry, isNew] = occurrences_.try_emplace(statement);
    if (isNew) entry->second = slicer::occurrencesIn(analysis_->graph(), analysis_->index(), statement);
    const auto own = std::ranges::find_if(entry->second, [&](const slicer::Occurrence& it) {
      return it.vertex == tpdg::Graph::of(id) && it.read == nullptr;
    });
    return extents_.of(source.statements[statement].file,
                       own == entry->second.end() ? slicer::ownTextOf(source, statement) : own->range);
  }

  /// The copies of a function give one access for each set of locks.
  void addAccesses(const Sharing& row, SharedVariable& shared) {
    std::map<std::tuple<Location, Position, bool, std::set<std::string>>, SharedAccess> merged;
    for (const auto& [id, use] : row.uses) {
      const ir::Node& node = program_->nodes[id];
      if (!program_->statementOf(node)) continue;
      const std::set<std::string>& locks = locks_.heldAt(id, use.writes);
      const Extent extent = extentOf(id);
      const auto [entry, isNew] =
          merged.try_emplace({analysis_->locate(id), extent.begin, use.writes, locks});
      SharedAccess& it = entry->second;
      if (isNew) {
        it = {.location = analysis_->locate(id),
              .extent = extent,
              .text = asUtf8(lvalueOf(*program_, id)),
              .function = program_->functions[node.function].name,
              .call = node.call ? program_->calls[node.call].name : "",
              .writes = use.writes,
              .atomic = node.atomic,
              .locks = {locks.begin(), locks.end()},
              .certainty = use.certainty};
      }
      for (std::string& name : namesOf(*analysis_, analysis_->cfg().threads.running(node.function))) {
        if (!contains(it.threads, name)) it.threads.push_back(std::move(name));
      }
      it.concurrent |= use.concurrent;
      it.certainty = std::min(it.certainty, use.certainty);
      const Likelihood likelihood =
          use.likelihood == Likelihood::Possible ? shared.likelihood : use.likelihood;
      if (likelihood < it.likelihood)
        std::tie(it.likelihood, it.rival) = std::pair(likelihood, analysis_->locate(use.rival));
    }
    for (auto& entry : merged) shared.accesses.push_back(std::move(entry.second));
  }

  const Analysis* analysis_;
  const ir::Program* program_;
  SharedNames names_;
  LockNames locks_;
  Extents extents_;
  std::map<std::pair<std::string, source::StatementId>, Sharing> rows_;
  std::unordered_map<source::StatementId, std::vector<slicer::Occurrence>> occurrences_;
};

}  // namespace

void addThreads(const Analysis& analysis, const ThreadsOptions& options, Result& result) {
  addThreadRows(analysis, result);
  SharedTable table(analysis);
  if (!options.variable.empty()) table.narrow(options.variable);
  result.shared = table.describe(options.accesses || !options.variable.empty());
}

}  // namespace weft::api
