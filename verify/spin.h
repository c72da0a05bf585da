// Runs SPIN's verifier on one image.
#pragma once

#include "support/process.h"
#include "verify/run.h"

namespace weft::verify {

struct Pass {
  enum class Outcome : std::uint8_t { Clean, Error, TooManyStates, TooDeep, OutOfMemory, Stopped };

  Outcome outcome = Outcome::Clean;
  std::uint64_t states = 0;
  /// It has left out a step for the bound on preemptions.
  bool wasPreempted = false;
  /// Each limit that it has met, with the first place.
  std::map<vm_status, std::uint32_t> limits;
  /// Set for an `Error`.
  Run run;
};

struct Effort {
  /// Optimising takes a few seconds, and makes the search several times as fast.
  bool isOptimised = false;
  std::uint64_t depth = 0;
};

/// It works in a temporary folder, and keeps the verifiers that it has compiled. All functions throw `Error`.
class Spin {
 public:
  /// `onStates` is told how far a search has got.
  Spin(std::function<bool()> mustStop, std::function<void(std::uint64_t)> onStates);

  /// Adds to `conflicts`, and searches again until it finds no more of those.
  Pass search(const machine::Layout& layout, const machine::Code& code, const machine::Property& property,
              const vm_header& header, const Effort& effort, std::vector<std::uint64_t>& conflicts);

 private:
  /// The name of the executable; empty if the work was stopped.
  std::string verifierFor(const machine::Code& code, const machine::Property& property,
                          const vm_header& header, bool isOptimised);
  bool runTool(std::vector<std::string> words) const;
  Pass searchOnce(const std::vector<std::string>& command, std::vector<std::uint64_t>& conflicts) const;
  std::optional<Run> replay(std::vector<std::string> command) const;

  std::function<bool()> mustStop_;
  std::function<void(std::uint64_t)> onStates_;
  std::string spin_;
  std::string compiler_;
  TemporaryFolder folder_;
  /// By the model and the compiler's flags.
  std::map<std::string, std::string> verifiers_;
};

}  // namespace weft::verify
