#include "clones/match.h"

#include <boost/container/flat_map.hpp>
#include <queue>

namespace weft::clones {
namespace {

// These four are judgements, checked on the real programs of docs/benchmarks.md.
/// A pair proposes the statements this near to it in the text, and those this near that it has a dependence
/// with.
constexpr std::int64_t kNearInText = 4;
constexpr std::int64_t kNearByDependence = 32;
/// One or two statements at an end of a copy are chance if over this many others separate them from the rest.
constexpr std::int64_t kWidestGapAtEnd = 6;
constexpr std::size_t kMostStrays = 2;

using Partners = boost::container::flat_map<UnitId, UnitId>;
using Edges = std::vector<Dependence> Unit::*;
constexpr std::array kDirections{&Unit::incoming, &Unit::outgoing};

bool hasLike(const std::vector<Dependence>& edges, UnitId other, const Dependence& like) {
  return std::ranges::any_of(std::ranges::equal_range(edges, other, {}, &Dependence::other),
                             [&](const Dependence& edge) { return edge.isData() == like.isData(); });
}

class Grower {
 public:
  explicit Grower(const StatementGraph& graph) : graph_(&graph) {}

  Match run(UnitPair definitions, UnitPair users) {
    if (!take(users) || !take(definitions)) return {};
    proposeAround(users);
    proposeAround(definitions);
    while (!candidates_.empty()) {
      const Candidate best = candidates_.top();
      candidates_.pop();
      if (isFree(best.pair) && isJustified(best) && take(best.pair)) proposeAround(best.pair);
    }
    Match match;
    std::ranges::copy_if(partners_[0], std::back_inserter(match.pairs),
                         [&](const UnitPair& pair) { return static_cast<bool>(at(pair.first).statement); });
    dropStrays(match.pairs, &UnitPair::second);
    dropStrays(match.pairs, &UnitPair::first);
    for (const UnitPair& pair : match.pairs) match.weight += weightOf(pair);
    return match;
  }

 private:
  struct Candidate {
    std::int64_t score = 0;
    UnitPair pair;
    /// Both come just after, or just before, the pair that proposed them.
    bool adjacent = false;

    auto operator<=>(const Candidate&) const = default;
  };
  /// Of a pair's dependences on and from matched units: those that both sides have, and those of one only.
  struct Evidence {
    std::int64_t shared = 0;
    std::int64_t lone = 0;
  };

  const Unit& at(UnitId id) const { return (*graph_)[id]; }

  std::size_t weightOf(UnitPair pair) const {
    const Unit& first = at(pair.first);
    const Unit& second = at(pair.second);
    const auto shared = std::ranges::count_if(first.incoming, [&](const Dependence& edge) {
      const auto partner = partners_[0].find(edge.other);
      return edge.isData() && partner != partners_[0].end() &&
             hasLike(second.incoming, partner->second, edge);
    });
    const bool namesTheSame = !first.label.names.empty() && first.label.wording == second.label.wording;
    return std::max<std::size_t>(static_cast<std::size_t>(shared), namesTheSame ? 1 : 0);
  }

  bool isFree(UnitPair pair) const {
    return pair.first != pair.second && std::ranges::none_of(partners_, [&](const Partners& side) {
             return side.contains(pair.first) || side.contains(pair.second);
           });
  }

  Evidence evidenceFor(UnitPair pair) const {
    Evidence evidence;
    const auto count = [&](const Partners& partners, UnitId own, UnitId other, std::int64_t share) {
      for (const Edges edges : kDirections) {
        for (const Dependence& edge : at(own).*edges) {
          const auto partner = partners.find(edge.other);
          if (partner == partners.end()) continue;
          if (hasLike(at(other).*edges, partner->second, edge)) {
            evidence.shared += share;
          } else if (edge.kind != Dependence::Kind::Memory) {
            ++evidence.lone;
          }
        }
      }
    };
    count(partners_[0], pair.first, pair.second, 1);
    count(partners_[1], pair.second, pair.first, 0);
    return evidence;
  }

  /// A statement with no dependence on the rest, such as taking a global lock, joins by its place or names.
  bool isJustified(const Candidate& candidate) const {
    const Evidence evidence = evidenceFor(candidate.pair);
    const Label& first = at(candidate.pair.first).label;
    const bool wordedAlike = first.wording == at(candidate.pair.second).label.wording;
    if (evidence.shared > 0 && evidence.shared >= evidence.lone) return true;
    if (evidence.lone > 0) return candidate.adjacent && wordedAlike;
    return candidate.adjacent || (wordedAlike && !first.names.empty());
  }

  /// Fails if the pair's names contradict the renaming so far.
  bool take(UnitPair pair) {
    if (!isFree(pair)) return false;
    const std::array names{&at(pair.first).label.names, &at(pair.second).label.names};
    if (names[0]->size() != names[1]->size()) return false;
    for (std::size_t index = 0; index < names[0]->size(); ++index) {
      for (const std::size_t side : {0U, 1U}) {
        const auto known = renamed_[side].find((*names[side])[index]);
        if (known != renamed_[side].end() && known->second != (*names[1 - side])[index]) return false;
      }
    }
    for (std::size_t index = 0; index < names[0]->size(); ++index) {
      for (const std::size_t side : {0U, 1U})
        renamed_[side].emplace((*names[side])[index], (*names[1 - side])[index]);
    }
    partners_[0].emplace(pair.first, pair.second);
    partners_[1].emplace(pair.second, pair.first);
    return true;
  }

  void propose(UnitPair pair, UnitPair origin) {
    const Unit& first = at(pair.first);
    const Unit& second = at(pair.second);
    if (first.label.shape != second.label.shape || !first.statement != !second.statement || !isFree(pair))
      return;
    const std::int64_t step = distance(origin.first, pair.first);
    const std::int64_t shift = std::abs(step - distance(origin.second, pair.second));
    const Evidence evidence = evidenceFor(pair);
    // Where several statements could be the partner, names count most, then dependences, then the place.
    const std::int64_t score =
        (first.label.wording == second.label.wording ? 4 : 0) +
        (first.label.locals == second.label.locals ? 2 : 0) + (first.context == second.context ? 2 : 0) +
        (2 * std::min<std::int64_t>(evidence.shared, 3)) - (3 * evidence.lone) - std::min(shift, kNearInText);
    candidates_.push({score, pair, shift == 0 && std::abs(step) == 1});
  }

  /// The statements of its function that are near a unit in the text.
  std::vector<UnitId> textAround(UnitId id) const {
    std::vector<UnitId> near;
    const std::int64_t end = std::min<std::int64_t>(id.index() + kNearInText + 1, std::ssize(*graph_));
    for (std::int64_t index = std::max<std::int64_t>(id.index() - kNearInText, 0); index < end; ++index) {
      const UnitId other(static_cast<std::size_t>(index));
      if (at(other).statement && at(other).function == at(id).function) near.push_back(other);
    }
    return near;
  }

  void proposeAround(UnitPair pair) {
    if (!at(pair.first).statement) return;
    const auto isNear = [&](UnitId from, UnitId to) {
      return !at(to).statement || std::abs(distance(from, to)) <= kNearByDependence;
    };
    for (const Edges edges : kDirections) {
      for (const Dependence& first : at(pair.first).*edges) {
        if (!isNear(pair.first, first.other)) continue;
        for (const Dependence& second : at(pair.second).*edges) {
          if (first.isData() == second.isData() && isNear(pair.second, second.other))
            propose({first.other, second.other}, pair);
        }
      }
    }
    const std::vector<UnitId> seconds = textAround(pair.second);
    for (const UnitId first : textAround(pair.first)) {
      for (const UnitId second : seconds) propose({first, second}, pair);
    }
  }

  /// Leaves the pairs sorted by `side`.
  void dropStrays(std::vector<UnitPair>& pairs, UnitId UnitPair::* side) {
    std::ranges::sort(pairs, {}, side);
    for (int end = 0; end < 2; ++end) {
      std::ranges::reverse(pairs);
      for (std::size_t strays = 1; strays <= kMostStrays && strays < pairs.size(); ++strays) {
        const std::size_t first = pairs.size() - strays;
        if (std::abs(distance(pairs[first - 1].*side, pairs[first].*side)) - 1 <= kWidestGapAtEnd) continue;
        while (pairs.size() > first) partners_[0].erase(pop(pairs).first);
        strays = 0;
      }
    }
  }

  const StatementGraph* graph_;
  /// Each from one side to the other.
  std::array<Partners, 2> partners_;
  std::array<boost::container::flat_map<Hash, Hash>, 2> renamed_;
  std::priority_queue<Candidate> candidates_;
};

}  // namespace

Match grow(const StatementGraph& graph, UnitPair definitions, UnitPair users) {
  return Grower(graph).run(definitions, users);
}

}  // namespace weft::clones
