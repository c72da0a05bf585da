#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// The nodes that a thread may run after some given ones, or before them. Going backwards also leads from a
/// thread into the one that started it.
class Surroundings {
 public:
  Surroundings(const tcfg::ThreadedCfg& cfg, Direction direction);

  void add(ir::NodeId start);
  bool contains(ir::NodeId node) const {
    return nodes_.contains(node) || called_.contains(cfg_->program.nodes[node].function);
  }

 private:
  void addCallees(ir::NodeId site);

  const tcfg::ThreadedCfg* cfg_;
  bool forward_;
  IdSet<ir::NodeId> nodes_;
  /// The functions that may be called on the way, and so count as a whole.
  IdSet<ir::FunctionId> called_;
};

}  // namespace weft::slicer
