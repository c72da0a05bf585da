#include "clones/groups.h"

#include <map>

#include "support/bit_set.h"

namespace weft::clones {
namespace {

/// Two sets of statements are the same code if they share this part of their union, and one is covered by
/// another that has this part of it. The value is a judgement.
bool isMost(std::size_t part, std::size_t whole) { return 10 * part >= 7 * whole; }

using FragmentId = Id<struct FragmentTag>;
using FamilyId = Id<struct FamilyTag>;

/// One side of a match. A later match with nearly the same statements on a side shares it.
struct Fragment {
  BitSet units;
  FamilyId family;
};

/// A group in the making. Its matches form a tree over its fragments.
struct Family {
  struct Link {
    const Match* match;
    std::array<FragmentId, 2> ends;
  };

  std::size_t weight = 0;
  BitSet units;
  std::vector<FragmentId> fragments;
  std::vector<Link> links;
};

class Grouper {
 public:
  explicit Grouper(const StatementGraph& graph) : graph_(&graph) {}

  void add(const Match& match) {
    std::array<BitSet, 2> sides;
    for (const auto& [first, second] : match.pairs) {
      sides[0].insert(first.index());
      sides[1].insert(second.index());
    }
    std::array ends{fragmentLike(sides[0]), fragmentLike(sides[1])};
    const auto unitsOf = [&](std::size_t side) -> const BitSet& {
      return ends[side] ? families_[fragments_[ends[side]].family].units : sides[side];
    };
    if (unitsOf(0).intersects(unitsOf(1))) {
      // The copies of a group are disjoint. If one side is new code, it still deserves a group.
      if (isReported(sides[0]) && isReported(sides[1])) return;
      ends = {};
    }
    for (const std::size_t side : {0U, 1U}) {
      if (!ends[side]) ends[side] = addFragment(std::move(sides[side]), match.weight);
    }
    const auto [kept, gone] = std::minmax({fragments_[ends[0]].family, fragments_[ends[1]].family});
    const Family other = std::exchange(families_[gone], {});
    Family& family = families_[kept];
    for (const FragmentId id : other.fragments) {
      fragments_[id].family = kept;
      family.fragments.push_back(id);
    }
    family.units.insertAll(other.units);
    std::ranges::copy(other.links, std::back_inserter(family.links));
    family.links.push_back({&match, ends});
  }

  std::vector<Group> groups() const {
    std::vector<Group> groups;
    BitSet shown;
    for (const Family& family : families_) {
      const auto isShown = [&](FragmentId id) {
        return isMost(fragments_[id].units.intersection(shown).size(), fragments_[id].units.size());
      };
      if (std::ranges::all_of(family.fragments, isShown)) continue;
      shown.insertAll(family.units);
      groups.push_back(align(family));
    }
    return groups;
  }

 private:
  ir::FunctionId functionOf(const BitSet& units) const {
    return (*graph_)[UnitId(units.members().front())].function;
  }

  FragmentId fragmentLike(const BitSet& units) {
    const std::size_t size = units.size();
    for (const FragmentId id : byFunction_[functionOf(units)]) {
      const std::size_t common = fragments_[id].units.intersection(units).size();
      if (isMost(common, size + fragments_[id].units.size() - common)) return id;
    }
    return {};
  }

  bool isReported(const BitSet& units) {
    BitSet all;
    for (const FragmentId id : byFunction_[functionOf(units)]) all.insertAll(fragments_[id].units);
    return isMost(all.intersection(units).size(), units.size());
  }

  FragmentId addFragment(BitSet units, std::size_t weight) {
    const FragmentId id(fragments_.size());
    byFunction_[functionOf(units)].push_back(id);
    const FamilyId family = families_.add({weight, units, {id}});
    return fragments_.add({std::move(units), family});
  }

  /// Statements that a chain of matches pairs get one row. Since the matches form a tree, a row has at most
  /// one statement of each copy.
  Group align(const Family& family) const {
    std::map<UnitId, FragmentId> owners;
    for (const FragmentId id : family.fragments)
      fragments_[id].units.forEach([&](std::uint32_t unit) { owners.emplace(UnitId(unit), id); });
    std::map<UnitId, std::vector<UnitId>> partners;
    for (const auto& [match, ends] : family.links) {
      for (const auto& [first, second] : match->pairs) {
        if (owners.emplace(first, ends[0]).first->second != ends[0] ||
            owners.emplace(second, ends[1]).first->second != ends[1])
          continue;
        partners[first].push_back(second);
        partners[second].push_back(first);
      }
    }
    std::map<FragmentId, std::size_t> columns;
    for (const auto& [unit, others] : partners) columns.emplace(owners.at(unit), columns.size());
    Group group{family.weight, std::vector<std::vector<UnitId>>(columns.size())};
    while (!partners.empty()) {
      for (std::vector<UnitId>& copy : group.copies) copy.emplace_back();
      for (std::vector open{partners.begin()->first}; !open.empty();) {
        const auto entry = partners.extract(pop(open));
        if (!entry) continue;
        group.copies[columns.at(owners.at(entry.key()))].back() = entry.key();
        std::ranges::copy(entry.mapped(), std::back_inserter(open));
      }
    }
    return group;
  }

  const StatementGraph* graph_;
  Table<FragmentId, Fragment> fragments_;
  /// One that was merged into an earlier one is empty.
  Table<FamilyId, Family> families_;
  std::map<ir::FunctionId, std::vector<FragmentId>> byFunction_;
};

}  // namespace

std::vector<Group> mergeIntoGroups(const StatementGraph& graph, const std::vector<Match>& matches) {
  Grouper grouper(graph);
  for (const Match& match : matches) grouper.add(match);
  return grouper.groups();
}

}  // namespace weft::clones
