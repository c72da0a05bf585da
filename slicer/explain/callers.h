// What leads to a function: its calls, the starts of its threads, and where it is registered as a handler.
#pragma once

#include <map>

#include "slicer/criteria/criterion.h"

namespace weft::slicer {

/// The statements that lead to the functions of `statement`, which it adds to `seen`, each with the nodes
/// that do. A function with no text is passed on the way.
std::map<source::StatementId, std::vector<ir::NodeId>> callsLeadingTo(const ir::Program& program,
                                                                      const memory::CallGraph& calls,
                                                                      const StatementIndex& index,
                                                                      source::StatementId statement,
                                                                      BitSet& seen);

}  // namespace weft::slicer
