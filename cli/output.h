#pragma once

#include "weft/result.h"

namespace weft::cli {

/// Writes all the files whole, or none, also if the user interrupts. Makes missing folders only with
/// `makeFolders`. Throws `Error`, also if one of them is among `inputs`.
void writeFiles(const std::vector<OutputFile>& files, const std::vector<std::string>& inputs,
                bool makeFolders);

void writeStandardOutput(const std::string& text);

/// Whether the descriptor is a terminal, and the user has not asked for no colour.
bool wantsColour(int descriptor);

}  // namespace weft::cli
