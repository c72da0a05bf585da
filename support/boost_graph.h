// Makes `Digraph` model Boost.Graph's IncidenceGraph, AdjacencyGraph and VertexListGraph, so that Boost's
// algorithms run on it without a copy. It is not a BidirectionalGraph, since it stores no predecessors.
// This is apart from `digraph.h` because nearly every file includes that, and Boost.Graph is slow to compile.
#pragma once

#include <boost/graph/graph_concepts.hpp>
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/transform_iterator.hpp>

#include "support/digraph.h"

/// An edge is the pair of its ends, for which Boost already defines `source` and `target`. Parallel edges
/// therefore compare equal.
template <>
struct boost::graph_traits<weft::Digraph> {
  struct EdgeFrom {
    std::uint32_t from = 0;
    weft::Digraph::Edge operator()(std::uint32_t to) const { return {from, to}; }
  };
  struct traversal_category : incidence_graph_tag, adjacency_graph_tag, vertex_list_graph_tag {};
  using directed_category = directed_tag;
  using edge_parallel_category = allow_parallel_edge_tag;

  using vertex_descriptor = std::uint32_t;
  using edge_descriptor = weft::Digraph::Edge;
  using vertex_iterator = counting_iterator<std::uint32_t>;
  using adjacency_iterator = const std::uint32_t*;
  using out_edge_iterator = transform_iterator<EdgeFrom, adjacency_iterator>;
  using vertices_size_type = std::uint32_t;
  using degree_size_type = std::size_t;

  static vertex_descriptor null_vertex() { return weft::kNoNode; }
};

/// A node is its own index.
template <>
struct boost::property_map<weft::Digraph, boost::vertex_index_t> {
  using type = typed_identity_property_map<std::uint32_t>;
  using const_type = type;
};

// Boost finds these functions by argument-dependent lookup, so it dictates their names.
namespace weft {

inline std::uint32_t num_vertices(const Digraph& graph) { return graph.size(); }

inline auto vertices(const Digraph& graph) {
  using Iterator = boost::graph_traits<Digraph>::vertex_iterator;
  return std::pair(Iterator(0), Iterator(graph.size()));
}

inline std::size_t out_degree(std::uint32_t node, const Digraph& graph) { return graph[node].size(); }

inline auto adjacent_vertices(std::uint32_t node, const Digraph& graph) {
  const std::span<const std::uint32_t> successors = graph[node];
  return std::pair(successors.data(), successors.data() + successors.size());
}

inline auto out_edges(std::uint32_t node, const Digraph& graph) {
  using Iterator = boost::graph_traits<Digraph>::out_edge_iterator;
  const auto [first, last] = adjacent_vertices(node, graph);
  return std::pair(Iterator(first, {node}), Iterator(last, {node}));
}

inline boost::typed_identity_property_map<std::uint32_t> get(boost::vertex_index_t, const Digraph&) {
  return {};
}

BOOST_CONCEPT_ASSERT((boost::IncidenceGraphConcept<Digraph>));
BOOST_CONCEPT_ASSERT((boost::AdjacencyGraphConcept<Digraph>));
BOOST_CONCEPT_ASSERT((boost::VertexListGraphConcept<Digraph>));

}  // namespace weft
