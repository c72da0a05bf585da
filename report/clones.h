// The parts of each format that are particular to a result of `Program::clones`.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "report/console.h"
#include "weft/clones.h"

namespace weft::report {

/// Each group, with its first copy beside each other one.
std::string clonesAsText(const Result& result, const Console& console);
nlohmann::ordered_json clonesAsJson(const std::vector<CloneGroup>& clones);
std::string clonesAsPage(const Result& result);
std::string summaryOf(const std::vector<CloneGroup>& clones);

/// Such as "3 copies, 12 statements, weight 15".
std::string headingOf(const CloneGroup& group);
/// The first statement that a copy runs under those locks.
Location placeOf(const CloneGroup& group, const LockDifference& difference, const LockDifference::Side& side);
/// Such as "a.c:12 holds lock; a.c:40 holds no lock".
std::string sentenceOn(const CloneGroup& group, const LockDifference& difference);

}  // namespace weft::report
