// The pieces of source text that vertices stand for (thesis 9.2).
#pragma once

#include <unordered_map>

#include "api/analysis.h"

namespace weft::api {

/// An lvalue, the name of a variable or a callee, or an argument. One piece of text has an occurrence for
/// each of its vertices, in each copy of its function. Pieces nest, as `i` does in `a[i]`.
struct Occurrence {
  source::Range range;
  tpdg::VertexId vertex;
  /// The read of a register has no vertex of its own. It is this edge, from a definition into `vertex`.
  const tpdg::Edge* read = nullptr;
};

/// The nodes of a statement that can run, with the arguments and results of its calls. For a `Function`, its
/// parameters.
std::vector<tpdg::VertexId> verticesIn(const Analysis& analysis, source::StatementId statement);

/// Loads and stores know their text. All else is found by name among the statement's tokens, so what a macro
/// hides has no occurrence.
std::vector<Occurrence> occurrencesIn(const Analysis& analysis, source::StatementId statement);

/// The text of a statement without the statements in it. An initialiser has its declarator, and a `Function`
/// has all before its body.
source::Range ownTextOf(const source::Source& source, source::StatementId statement);

/// Turns byte offsets into the lines and columns of `SourceFile`.
class Extents {
 public:
  explicit Extents(const source::Source& source) : source_(&source) {}

  Extent of(source::FileId file, source::Range range);

 private:
  Position at(source::FileId id, std::uint32_t offset);

  const source::Source* source_;
  /// Whether `asUtf8` leaves the file as it is.
  std::unordered_map<source::FileId, bool> isUtf8_;
};

}  // namespace weft::api
