// The function that evaluates the atoms of the formulas. The program calls it with each store that may change
// one.
#pragma once

#include "machine/assembler.h"

namespace weft::machine {

struct Observer {
  vm_function function{};
  /// The globals that it reads.
  std::vector<ir::VariableId> watched;
};

/// Also sets `Code::claims` and `Code::atoms`. Throws `Error`.
Observer addObserver(Assembler& assembler, const std::vector<properties::Formula>& formulas);

}  // namespace weft::machine
