#include "api/pieces.h"

#include "source/lexer.h"

namespace weft::api {
namespace {

/// The texts between the commas of the brackets that follow `offset`.
std::vector<source::Range> argumentsAfter(std::string_view text, std::uint32_t offset) {
  std::vector<source::Range> arguments;
  for (std::uint32_t at = source::skipTrivia(text, offset);
       at < text.size() && text[at] == (arguments.empty() ? '(' : ',');) {
    const std::uint32_t begin = source::skipTrivia(text, at + 1);
    at = source::findOutsideBrackets(text, begin, ",)");
    const std::size_t length = source::trim(text.substr(begin, at - begin)).size();
    arguments.push_back({begin, static_cast<std::uint32_t>(begin + length)});
  }
  return arguments;
}

}  // namespace

std::vector<slicer::Occurrence> piecesIn(const Analysis& analysis, source::StatementId statement) {
  const tpdg::Graph& graph = analysis.graph();
  const source::Source& source = analysis.source();
  std::vector<slicer::Occurrence> pieces = slicer::occurrencesIn(graph, analysis.index(), statement);
  std::map<ir::NodeId, std::vector<source::Range>> callees;
  for (const slicer::Occurrence& it : pieces) {
    const tpdg::Vertex& vertex = graph[it.vertex];
    const ir::Node& node = analysis.program().nodes[vertex.node];
    if (it.read == nullptr && vertex.kind == tpdg::VertexKind::Node && node.kind == ir::NodeKind::Call &&
        !analysis.program().calls[node.call].outer)
      callees[vertex.node].push_back(it.range);
  }
  const std::string_view text = std::string_view(source.files[source.statements[statement].file].text)
                                    .substr(0, slicer::ownTextOf(source, statement).end);
  for (const auto& [call, names] : callees) {
    const std::vector<source::Range> arguments = argumentsAfter(text, names[0].end);
    // Several calls of one name cannot be told apart, and an aggregate takes several positions.
    if (names.size() > 1 ||
        arguments.size() != analysis.program().calls[analysis.program().nodes[call].call].arguments.size())
      continue;
    for (const tpdg::VertexId in : graph.portsOf(call).ins) {
      const tpdg::Slot slot = graph[in].slot;
      if (slot.kind == tpdg::Slot::Position && slot.index < arguments.size())
        pieces.push_back({arguments[slot.index], in});
    }
  }
  return pieces;
}

}  // namespace weft::api
