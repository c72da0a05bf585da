#include "slicer/pruning/refutation_memory.h"

namespace weft::slicer {
namespace {

/// How many batches are kept for one first assignment. Past that the newest is replaced, which costs only
/// time. It is a judgement that bounds memory and the linear search, when many criteria are asked.
constexpr std::size_t kMostRemembered = 8;

}  // namespace

std::vector<RefutationMemory::Batch> RefutationMemory::startingAt(VertexId first) const {
  const std::scoped_lock lock(mutex_);
  const auto found = batches_.find(first);
  return found == batches_.end() ? std::vector<Batch>() : found->second;
}

std::vector<RefutationMemory::Batch> RefutationMemory::all() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Batch> batches;
  for (const auto& entry : batches_) batches.insert(batches.end(), entry.second.begin(), entry.second.end());
  return batches;
}

void RefutationMemory::add(Batch batch) {
  const std::scoped_lock lock(mutex_);
  std::vector<Batch>& known = batches_[batch->first()];
  if (known.size() == kMostRemembered) known.pop_back();
  known.push_back(std::move(batch));
  changed_ = true;
}

bool RefutationMemory::takeChange() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(changed_, false);
}

}  // namespace weft::slicer
