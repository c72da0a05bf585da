#include "cli/interrupts.h"

#include <array>
#include <atomic>
#include <csignal>

namespace weft::cli {
namespace {

constexpr std::array kInterrupts{SIGINT, SIGTERM, SIGHUP};
std::atomic<int> pendingSignal = 0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

extern "C" void noteSignal(int number) { pendingSignal = number; }

}  // namespace

HeldInterrupts::HeldInterrupts() {
  for (const int number : kInterrupts) {
    before_.push_back(std::signal(number, noteSignal));
    // As under `nohup`.
    if (before_.back() == SIG_IGN) static_cast<void>(std::signal(number, SIG_IGN));
  }
}

HeldInterrupts::~HeldInterrupts() {
  for (std::size_t index = 0; index < before_.size(); ++index)
    static_cast<void>(std::signal(kInterrupts.at(index), before_[index]));
  if (isPending()) static_cast<void>(std::raise(pendingSignal));
}

bool HeldInterrupts::isPending() { return pendingSignal != 0; }

}  // namespace weft::cli
