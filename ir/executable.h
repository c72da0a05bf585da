// IR that is run, not analysed. See docs/design/machine.md.
#pragma once

#include <set>

#include "ir/program.h"

namespace weft::ir {

/// The local of a variadic function holds each further argument, or each leaf of one, in this many bytes.
constexpr std::int64_t kVariadicSlot = 8;
constexpr std::int64_t kMostVariadicArguments = 32;

/// Its statements begin with those of the program that is analysed, under the same ids. Calls of the threads,
/// memory and string libraries go to weft's runtime, which is written in C. Other calls are replaced by their
/// models.
struct Executable {
  Program program;
  /// The runtime's functions, by name. Those that start with `vm_` are instructions of the machine.
  std::map<std::string, FunctionId> runtime;
  /// The library calls that a file of the user's models.
  std::set<CallId> ofModelFiles;
  /// The program makes pipes or sockets that connect its own threads, and uses them as the runtime cannot.
  bool hasOpaqueChannels = false;
};

}  // namespace weft::ir
