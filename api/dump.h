// What the analyses have found, in the source's names.
#pragma once

#include "api/analysis.h"

namespace weft::api {

std::vector<DumpEntry> dump(const Analysis& analysis, DumpKind kind, const std::string& function);

/// An entry at the statement of a node, or else at its function.
DumpEntry entryAt(const Analysis& analysis, ir::NodeId id, std::string subject,
                  std::vector<std::string> facts = {});

}  // namespace weft::api
