// The accesses to shared data, by their places in the text, and the words for them.
#pragma once

#include <map>

#include "weft/result.h"

namespace weft::serve {

/// One piece of text, with one set of locks. Through a pointer it may touch many variables.
struct Access {
  /// That of the variable with which it is likeliest to race.
  SharedAccess facts;
  /// That variable, without its accesses.
  std::shared_ptr<const SharedVariable> variable;
  std::size_t otherVariables = 0;
};

/// By `SourceFile::path`, each list in the order of the text.
using Accesses = std::map<std::string, std::vector<Access>>;

Accesses byPlace(std::vector<SharedVariable> shared);

/// Such as "write of total in thread worker, holding no lock". `quote` goes around the names.
std::string describe(const Access& access, std::string_view quote);
/// Such as "likely race".
std::string raceOf(const Access& access);

}  // namespace weft::serve
