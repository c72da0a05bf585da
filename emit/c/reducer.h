// Writes a reduction as C, by editing the original text. See docs/design/emit.md.
#pragma once

#include "emit/c/choices.h"
#include "weft/result.h"

namespace weft::emit {

/// The text of each input file, with everything blanked that the `kept` statements do not need. Every byte
/// that stays is on its original line, and in the file's original encoding. The `choices` of an
/// abstraction are ascending.
std::vector<OutputFile> reduceText(const source::Source& source, IdSet<source::StatementId> kept,
                                   const std::vector<source::Choice>& choices = {},
                                   ChoiceStyle style = ChoiceStyle::SvComp);

}  // namespace weft::emit
