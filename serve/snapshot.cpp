#include "serve/snapshot.h"

#include "serve/documents.h"

namespace weft::serve {
namespace {

/// The protocol never says that a tree is closed. This is far more than one shows, and some tens of
/// megabytes.
constexpr std::size_t kMostExpressions = 100'000;

}  // namespace

Snapshot::Snapshot(const Input& input, Follow follow, std::uint64_t firstNumber)
    : program_(input), firstNumber_(firstNumber) {
  for (const SourceFile& file : program_.sources()) files_[realPath(file.path)] = &file;
  // The slice of nothing builds the graph and its summary edges.
  program_.slice({}, {.precision = Precision::Reach, .follow = follow});
  input.progress("looking for races");
  accesses_ = byPlace(program_.threads({.accesses = true}).shared);
}

const SourceFile* Snapshot::fileAt(const std::string& realPath) const {
  const auto found = files_.find(realPath);
  return found == files_.end() ? nullptr : found->second;
}

std::uint64_t Snapshot::remember(Expression expression) {
  if (expressions_.size() == kMostExpressions) {
    expressions_.pop_front();
    ++firstNumber_;
  }
  expressions_.push_back(std::move(expression));
  return nextNumber() - 1;
}

const Expression* Snapshot::recall(std::uint64_t number) const {
  return number >= firstNumber_ && number < nextNumber() ? &expressions_[number - firstNumber_] : nullptr;
}

}  // namespace weft::serve
