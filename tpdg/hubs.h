// Vertices that join many sources to many targets.
#pragma once

#include "tpdg/graph.h"

namespace weft::tpdg {

/// Makes hubs, and collects the edges into and out of them.
///
/// A hub is a set of vertices, stored as a hash-consed radix trie over their ids. So equal sets are one hub,
/// and similar sets share most of their edges: the n sets "all writes but those of thread i" need n log n.
class Hubs {
 public:
  /// Hubs are numbered from `first` on.
  explicit Hubs(VertexId first) : first_(first) {}

  /// A hub that all of `sources` lead to, by edges of one kind. None if there is no source.
  VertexId gather(std::vector<VertexId> sources, EdgeKind kind);
  VertexId gather(const std::vector<ir::NodeId>& nodes, EdgeKind kind);
  /// Does nothing if there is no hub.
  void link(VertexId target, VertexId hub, EdgeKind kind);

  std::size_t size() const { return sets_.size(); }
  const std::vector<Link>& links() const { return links_; }

 private:
  VertexId branch(std::span<const VertexId> sources, EdgeKind kind);

  VertexId first_;
  Interner<Id<Hubs>, std::pair<EdgeKind, std::vector<VertexId>>> sets_;
  std::vector<Link> links_;
};

}  // namespace weft::tpdg
