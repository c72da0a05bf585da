#pragma once

#include "tpdg/graph.h"

namespace weft::tpdg {

/// The dependences inside one function. Functions are built in parallel, so each numbers its extra vertices
/// (phis, merges and ports) from `firstExtra`, and is renumbered when they are put together.
struct FunctionGraph {
  std::vector<Vertex> extras;
  std::vector<Link> links;
  Ports ports;
  std::vector<std::pair<ir::NodeId, Ports>> calls;
};

struct FunctionGraphInputs {
  const tcfg::ThreadedCfg& cfg;
  const Progress& progress;
  const Forwarding& forwarding;
  /// Restricted to the tracked regions, as is the list of regions for each access below.
  const memory::ModRef& modRef;
  const Table<memory::AccessId, std::vector<memory::RegionId>>& tracked;
  VertexId undefined;
  VertexId firstExtra;
};

FunctionGraph buildFunctionGraph(const FunctionGraphInputs& inputs, ir::FunctionId function,
                                 const Digraph& control);

}  // namespace weft::tpdg
