#pragma once

#include "tpdg/graph.h"

namespace weft::tpdg {

struct Link {
  VertexId target;
  Edge edge;
};

/// The dependences inside one function. Its extra vertices are numbered from `firstExtra`, and are
/// moved when the functions are put together.
struct FunctionGraph {
  std::vector<Vertex> extras;
  std::vector<Link> links;
  Ports ports;
  std::vector<std::pair<ir::NodeId, Ports>> calls;
};

struct FunctionGraphInputs {
  const tcfg::ThreadedCfg& cfg;
  const Progress& progress;
  /// Only of the tracked regions.
  const memory::ModRef& modRef;
  const Table<memory::AccessId, std::vector<memory::RegionId>>& tracked;
  VertexId undefined;
  VertexId firstExtra;
};

FunctionGraph buildFunctionGraph(const FunctionGraphInputs& inputs, ir::FunctionId function,
                                 const Digraph& control);

}  // namespace weft::tpdg
