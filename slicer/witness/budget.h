#pragma once

#include <cstdint>
#include <exception>

namespace weft::slicer {

class OutOfBudget : public std::exception {};

/// Work is counted in steps, never in time, so that a result does not depend on the machine.
class Budget {
 public:
  /// 0 is unlimited.
  explicit Budget(std::uint64_t limit) : limit_(limit) {}

  /// Throws `OutOfBudget`.
  void spend(std::uint64_t steps) {
    spent_ += steps;
    if (limit_ != 0 && spent_ > limit_) throw OutOfBudget();
  }
  std::uint64_t spent() const { return spent_; }

 private:
  std::uint64_t limit_;
  std::uint64_t spent_ = 0;
};

}  // namespace weft::slicer
