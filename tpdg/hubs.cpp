#include "tpdg/hubs.h"

#include <bit>

namespace weft::tpdg {
namespace {

/// The trie branches on this many bits of an id at a time. It is a judgement: fewer would share more, but
/// make paths longer.
constexpr std::uint32_t kDigitBits = 5;

}  // namespace

VertexId Hubs::gather(std::vector<VertexId> sources, EdgeKind kind) {
  std::erase(sources, VertexId());
  if (sources.empty()) return {};
  if (!std::ranges::is_sorted(sources)) std::ranges::sort(sources);
  sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
  return sources.size() == 1 && sources[0] >= first_ ? sources[0] : branch(sources, kind);
}

VertexId Hubs::gather(const std::vector<ir::NodeId>& nodes, EdgeKind kind) {
  std::vector<VertexId> sources(nodes.size());
  std::ranges::transform(nodes, sources.begin(), Graph::of);
  return gather(std::move(sources), kind);
}

void Hubs::link(VertexId target, VertexId hub, EdgeKind kind) {
  if (hub) links_.push_back({target, {hub, {}, kind}});
}

// The recursion below is bounded by the digits of an id.
VertexId Hubs::branch(std::span<const VertexId> sources, EdgeKind kind) {
  std::pair<EdgeKind, std::vector<VertexId>> set{kind, {}};
  if (sources.size() <= std::size_t{1} << kDigitBits) {
    set.second.assign(sources.begin(), sources.end());
  } else {
    const std::uint32_t highest = std::bit_width(sources.front().index() ^ sources.back().index()) - 1;
    const auto digits = [shift = highest - (highest % kDigitBits)](VertexId id) {
      return id.index() >> shift;
    };
    while (!sources.empty()) {
      const std::span part(sources.begin(),
                           std::ranges::upper_bound(sources, digits(sources[0]), {}, digits));
      set.second.push_back(part.size() == 1 ? part[0] : branch(part, kind));
      sources = sources.subspan(part.size());
    }
  }
  const std::size_t known = sets_.size();
  const VertexId hub(first_.index() + sets_.intern(set).index());
  if (sets_.size() == known) return hub;
  for (const VertexId source : set.second) links_.push_back({hub, {source, {}, kind}});
  return hub;
}

}  // namespace weft::tpdg
