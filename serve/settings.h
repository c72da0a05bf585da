#pragma once

#include "weft/result.h"

namespace weft::serve {

/// The command line gives these, and the editor may change them.
struct Settings {
  /// For the tree and for highlights.
  Follow follow = Follow::Values;
  /// For highlights.
  SliceOptions slice;
  /// The races that are less likely than this are no diagnostics. With none, no race is.
  std::optional<Likelihood> races = Likelihood::Possible;
};

}  // namespace weft::serve
