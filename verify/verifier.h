// From a property to a verdict: abstract, search, replay, and refine. See docs/design/verify.md.
#pragma once

#include "machine/image.h"
#include "slicer/slicer.h"
#include "verify/spin.h"

namespace weft::verify {

struct Question {
  const slicer::Slicer& slicer;
  const slicer::StatementIndex& index;
  const slicer::Seeds& seeds;
  const machine::Layout& layout;
  const machine::Property& property;
  machine::Bounds bounds;
  /// See `SearchRequest`.
  bool widens = true;
  bool whole = false;
  std::uint32_t megabytes = 0;
  std::function<bool()> mustStop;
  std::function<void(const std::string&)> announce;
};

struct Answer {
  Verification verification;
  /// The reduction that was searched last; none for the whole program.
  std::optional<slicer::Outcome> searched;
};

Answer verify(Spin& spin, const Question& question);

}  // namespace weft::verify
