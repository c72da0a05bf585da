// The brute-force side of the property tests: small random programs, and their graphs with every
// call string spelled out, as in the thesis's Definition 8.1.
#pragma once

#include <map>
#include <random>
#include <set>

#include "slicer/reach/paths.h"

namespace weft::testing {

/// Assignments, tests, loops and calls without recursion; with `threads`, nested parallel sections too.
std::string randomProgram(std::mt19937& random, bool threads);

/// A vertex in one call string. The string has the `Spawn` nodes too, so it tells the thread.
struct Point {
  tpdg::VertexId vertex;
  std::vector<ir::NodeId> calls;

  auto operator<=>(const Point&) const = default;
};

class Inlined {
 public:
  explicit Inlined(const tpdg::Graph& graph);

  std::vector<Point> pointsOf(tpdg::VertexId vertex) const;
  /// Along one dependence, with hubs passed through and no summary edge.
  std::vector<std::pair<Point, tpdg::EdgeKind>> steps(const Point& from, slicer::Direction direction) const;
  /// Whether their threads are in different sections of one cobegin.
  bool parallel(const Point& one, const Point& other) const;
  /// Whether control flow, calls, returns and parallel flow edges lead from one to the other, or they are at
  /// one node.
  bool reaches(const Point& from, const Point& to) const;
  std::vector<ir::NodeId> threadOf(const Point& point) const;

 private:
  std::vector<Point> flowSuccessors(const Point& point) const;

  const tpdg::Graph* graph_;
  std::map<ir::FunctionId, std::vector<std::vector<ir::NodeId>>> callStrings_;
  mutable std::map<Point, std::set<Point>> reached_;
};

}  // namespace weft::testing
