// What to offer for a place that matches nothing. Each function gives lines for the end of an error message,
// or nothing.
#pragma once

#include "slicer/criteria/occurrences.h"

namespace weft::slicer {

/// The operands of these statements that are on a line, each with its column.
std::string listOperands(const tpdg::Graph& graph, const StatementIndex& index,
                         const std::vector<source::StatementId>& statements, std::uint32_t line);

/// The nearest statements before and after a line, in its file, that have this identifier.
std::string listMentions(const source::Source& source, source::FileId file, std::uint32_t line,
                         const std::string& name);

}  // namespace weft::slicer
