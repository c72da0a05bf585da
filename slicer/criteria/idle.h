// Names the criteria that cannot fire, so that an empty answer is not taken for a proof.
#pragma once

#include "slicer/criteria/statement_index.h"
#include "tcfg/threaded_cfg.h"

namespace weft::slicer {

/// Notes on those of the statements that are in functions which nothing reaches, or that are an `assert`
/// which `NDEBUG` has compiled out.
std::vector<std::string> notesOnIdle(const tcfg::ThreadedCfg& cfg,
                                     const std::vector<source::StatementId>& statements);

/// Says which assertions `NDEBUG` has compiled out. There must be some.
std::string noteOnDisabled(const source::Source& source, const std::vector<source::Origin>& assertions);

}  // namespace weft::slicer
