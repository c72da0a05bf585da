// The attributes by which two statements match (thesis 12.1). They come from the IR, so layout, casts and
// spellings such as `i++` for `i += 1` or `a > b` for `b < a` make no difference.
#pragma once

#include <span>

#include "ir/program.h"

namespace weft::clones {

using Hash = std::uint64_t;

/// Unlike `boost::hash_combine` of Boost 1.74, it mixes small numbers well enough to stand for equality.
constexpr Hash mix(Hash seed, Hash value) {
  // The finaliser of SplitMix64.
  Hash hash = (seed * 0x9E3779B97F4A7C15) + value + 1;
  hash = (hash ^ (hash >> 30U)) * 0xBF58476D1CE4E5B9;
  hash = (hash ^ (hash >> 27U)) * 0x94D049BB133111EB;
  return hash ^ (hash >> 31U);
}

struct Label {
  /// Its operators, and the modelled library functions that it calls. Only equal shapes match.
  Hash shape = 0;
  /// The globals, members and other functions that it names, in their order. A copy may rename them, if it
  /// does so throughout.
  std::vector<Hash> names;
  /// `names`, and its constants.
  Hash wording = 0;
  /// The names of its locals. They only break ties, since dependences tell which locals correspond.
  Hash locals = 0;
};

/// `nodes` are those of the statement in one function, ascending.
Label labelOf(const ir::Program& program, source::StatementId statement, std::span<const ir::NodeId> nodes);

/// Whether a node is the program's own, and not the effect of a library function.
inline bool isOwnNode(const ir::Program& program, const ir::Node& node) {
  return node.kind == ir::NodeKind::Library || !program.libraryCallOf(node);
}

}  // namespace weft::clones
