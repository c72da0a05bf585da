// The pieces of source text that vertices stand for (thesis 9.2).
#pragma once

#include "slicer/criteria/statement_index.h"
#include "tpdg/graph.h"

namespace weft::slicer {

/// An lvalue, the name of a variable or a callee, or an argument. One piece of text has an occurrence for
/// each of its vertices, in each copy of its function. Pieces nest, as `i` does in `a[i]`.
struct Occurrence {
  source::Range range;
  tpdg::VertexId vertex;
  /// The read of a register has no vertex of its own. It is this edge, from a definition into `vertex`.
  const tpdg::Edge* read = nullptr;
};

/// The nodes of a statement that can run, with its stubs' and the arguments and results of its calls. For a
/// `Function`, its parameters.
std::vector<tpdg::VertexId> verticesIn(const tpdg::Graph& graph, const StatementIndex& index,
                                       source::StatementId statement);

/// Loads and stores know their text. All else is found by name among the statement's tokens, so what a macro
/// hides has no occurrence.
std::vector<Occurrence> occurrencesIn(const tpdg::Graph& graph, const StatementIndex& index,
                                      source::StatementId statement);

/// Those of the shortest piece around an offset.
std::vector<Occurrence> innermostAt(std::vector<Occurrence> pieces, std::uint32_t offset);

/// The innermost statement or function whose own text has this offset; or none.
source::StatementId statementAround(const source::Source& source, source::FileId file, std::uint32_t offset);

/// A piece of a statement, on one line.
std::string textOf(const source::Source& source, source::StatementId statement, source::Range range);

/// The text of a statement without the statements in it. An initialiser has its declarator, and a `Function`
/// has all before its body.
source::Range ownTextOf(const source::Source& source, source::StatementId statement);

}  // namespace weft::slicer
