#pragma once

#include <vector>

namespace weft::cli {

/// Holds Ctrl-C and its like back while temporary files or other processes exist, and lets it take its course
/// after that.
class HeldInterrupts {
 public:
  HeldInterrupts();
  HeldInterrupts(const HeldInterrupts&) = delete;
  HeldInterrupts(HeldInterrupts&&) = delete;
  HeldInterrupts& operator=(const HeldInterrupts&) = delete;
  HeldInterrupts& operator=(HeldInterrupts&&) = delete;
  ~HeldInterrupts();

  static bool isPending();

 private:
  std::vector<void (*)(int)> before_;
};

}  // namespace weft::cli
