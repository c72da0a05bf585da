// Keeps SARIF within what GitHub's code scanning takes and shows.
#pragma once

#include <nlohmann/json.hpp>

namespace weft::report {

/// Cuts a list of SARIF results down, the least telling first. Gives a sentence on each kind of thing that it
/// has left out.
std::vector<std::string> limitFindings(nlohmann::ordered_json& findings);

}  // namespace weft::report
