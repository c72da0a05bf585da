// The repair of control flow gives each run of the original its own way through the free tests. But a run
// only has to get from each node that matters to the next, and one way there is enough: of a hundred `if
// (choice) goto error;` in a row, all but one are spare.
#pragma once

#include "slicer/closure/jumps.h"

namespace weft::slicer {

/// Those of the `candidates`, which are free tests and jumps, that can go together: without them, the same
/// nodes that matter can follow each other in the `functions`. Earlier candidates are tried first. The
/// statements in `passed` stay, but their nodes do not matter either.
std::vector<source::StatementId> findSpareFlow(const ir::Program& program,
                                               const std::vector<ir::FunctionId>& functions,
                                               const FlowQuestion& question,
                                               std::vector<source::StatementId> candidates,
                                               IdSet<source::StatementId> passed);

}  // namespace weft::slicer
