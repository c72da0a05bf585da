#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "slicer/pruning/refutation.h"

namespace weft::slicer {

/// The batches that the solver has examined, for later questions. Any number of threads may use it at once.
class RefutationMemory {
 public:
  using Batch = std::shared_ptr<const RefutationBatch>;

  /// Those that begin with this assignment.
  std::vector<Batch> startingAt(VertexId first) const;
  std::vector<Batch> all() const;
  void add(Batch batch);
  /// Whether a batch has been added since the last call.
  bool takeChange();

 private:
  mutable std::mutex mutex_;
  std::map<VertexId, std::vector<Batch>> batches_;
  bool changed_ = false;
};

}  // namespace weft::slicer
