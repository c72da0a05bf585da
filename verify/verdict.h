// The words for what a search has found.
#pragma once

#include "verify/search.h"
#include "weft/result.h"

namespace weft::verify {

/// For a search that has found no error.
Verification verdictOf(const Finding& finding, const machine::Layout& layout, const machine::Code& code);

/// Completes the verdict for a run that is real.
void describeViolation(const Run& run, const machine::Property& property, Verification& shown);

/// Says that a counterexample could be neither confirmed nor ruled out. `doubt` is as in `Replay`.
std::string reasonForDoubt(const ir::Program& program, std::optional<ir::NodeId> doubt,
                           const std::set<source::StatementId>& culprits);

}  // namespace weft::verify
