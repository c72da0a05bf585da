// The questions of an editor: they start at an expression, and go on from an earlier answer.
#include "api/extents.h"
#include "api/pieces.h"
#include "api/results.h"
#include "api/session.h"
#include "api/views.h"
#include "slicer/criteria/occurrences.h"
#include "slicer/reach/neighbours.h"
#include "source/lexer.h"

namespace weft {

using source::StatementId;
using tpdg::VertexId;

struct Expression::Origin {
  const api::Analysis* analysis = nullptr;
  slicer::Walk walk;
  /// If the expression only reads a register: the edges by which its value comes into the stops of `walk`.
  std::vector<const tpdg::Edge*> reads;
};

namespace {

/// A statement in a header has a copy for each file that includes it. The copies have the same key.
auto keyOfText(const source::Statement& statement) {
  return std::tuple(statement.file, statement.head.begin, statement.head.end, statement.kind);
}

std::vector<StatementId> copiesOf(const source::Source& source, StatementId statement) {
  std::vector<StatementId> copies;
  for (const StatementId id : source.statements.ids()) {
    if (keyOfText(source.statements[id]) == keyOfText(source.statements[statement])) copies.push_back(id);
  }
  return copies;
}

/// In the order of the text, with the copies of one statement as one.
std::vector<slicer::Neighbour> withoutCopies(const source::Source& source,
                                             std::vector<slicer::Neighbour> neighbours) {
  const auto placeOf = [&](const slicer::Neighbour& it) {
    return keyOfText(source.statements[it.statement]);
  };
  std::ranges::sort(neighbours, {}, [&](const auto& it) { return std::pair(placeOf(it), it.statement); });
  std::vector<slicer::Neighbour> merged;
  for (slicer::Neighbour& it : neighbours) {
    if (merged.empty() || placeOf(merged.back()) != placeOf(it)) {
      merged.push_back(std::move(it));
      continue;
    }
    std::ranges::copy(it.walk.stops, std::back_inserter(merged.back().walk.stops));
    if (it.walk.entered) merged.back().walk.entered = it.walk.entered;
  }
  return merged;
}

/// The inverse of `Extents`. A column past the end of its line stands for that end.
std::uint32_t offsetAt(const source::File& file, Position position) {
  const std::string_view line = file.line(position.line);
  std::size_t bytes = std::min<std::size_t>(position.column - 1, line.size());
  const bool isUtf8 = api::asUtf8(line).size() == line.size();
  while (!isUtf8 && api::asUtf8(line.substr(0, bytes)).size() >= position.column) --bytes;
  return file.lineStarts[position.line - 1] + bytes;
}

/// A pragma, or the test of `for (;;)`, has no tokens, and is shown by its line.
std::string oneLine(const source::Source& source, StatementId statement, source::Range range) {
  const std::string tokens = range.empty() ? "" : source.spell(statement, {range.begin, range.end - 1});
  const source::File& file = source.files[source.statements[statement].file];
  const std::string_view text = source::trim(tokens);
  return api::asUtf8(text.empty() ? source::trim(file.line(file.lineOf(range.begin))) : text);
}

Expression describe(const api::Analysis& analysis, api::Extents& extents, StatementId statement,
                    std::optional<source::Range> piece, Expression::Origin origin) {
  const source::Source& source = analysis.source();
  const source::FileId file = source.statements[statement].file;
  const source::Range whole = slicer::ownTextOf(source, statement);
  const ir::FunctionId function = analysis.graph().functionOf(origin.walk.stops.front().vertex);
  const bool isInitial = function == analysis.program().start;
  origin.analysis = &analysis;
  return {.extent = extents.of(file, piece.value_or(whole)),
          .text = oneLine(source, statement, piece.value_or(whole)),
          .statementExtent = extents.of(file, whole),
          .statement = oneLine(source, statement, whole),
          .function = isInitial ? "" : analysis.program().functions[function].name,
          .threads = isInitial ? "" : analysis.threadsOf(function),
          .origin = std::make_shared<const Expression::Origin>(std::move(origin))};
}

/// The piece of a neighbour at which the dependence ends: what it reads, or what it writes.
std::optional<source::Range> pieceOf(const api::Analysis& analysis, const slicer::Neighbour& neighbour,
                                     slicer::Direction direction) {
  const auto& [before, edge] = neighbour.path.front();
  std::optional<source::Range> own;
  for (const slicer::Occurrence& it : api::piecesIn(analysis, neighbour.statement)) {
    if (it.vertex != edge->vertex) continue;
    if (it.read == nullptr && !own) own = it.range;
    if (it.read != nullptr && direction == slicer::Direction::Forward && it.read->vertex == before)
      return it.range;
  }
  return own;
}

const Expression::Origin& originIn(const api::Analysis& analysis, const Expression& expression) {
  if (!expression.origin || expression.origin->analysis != &analysis)
    throw Error("the expression is not one of this program");
  return *expression.origin;
}

/// A register that only picks memory does not go on into what is loaded, where just values are followed.
bool isFollowed(const slicer::Paths& paths, const Expression::Origin& origin, VertexId reader) {
  return origin.reads.empty() || std::ranges::any_of(paths.graph().incoming(reader), [&](const auto& edge) {
           return contains(origin.reads, &edge) && paths.takes(edge);
         });
}

}  // namespace

std::optional<Expression> Program::expressionAt(const std::string& file, Position position) const {
  const source::Source& source = session_->source();
  const auto found = std::ranges::find(source.files, file, &source::File::path);
  if (found == source.files.end() || position.line == 0 || position.line > found->lineCount() ||
      position.column == 0)
    return std::nullopt;
  const std::uint32_t offset = offsetAt(*found, position);
  const StatementId statement =
      slicer::statementAround(source, source::FileId(found - source.files.begin()), offset);
  if (!statement) return std::nullopt;

  const std::vector<StatementId> copies = copiesOf(source, statement);
  std::vector<slicer::Occurrence> pieces;
  for (const StatementId copy : copies)
    std::ranges::copy(api::piecesIn(*session_, copy), std::back_inserter(pieces));
  pieces = slicer::innermostAt(std::move(pieces), offset);
  Expression::Origin origin;
  std::optional<source::Range> piece;
  if (!pieces.empty()) {
    piece = pieces.front().range;
    for (const slicer::Occurrence& it : pieces) {
      origin.walk.stops.push_back({it.vertex});
      origin.reads.push_back(it.read);
    }
    if (contains(origin.reads, nullptr)) origin.reads.clear();
  } else {
    for (const StatementId copy : copies) {
      for (const VertexId id : slicer::verticesIn(session_->graph(), session_->index(), copy))
        origin.walk.stops.push_back({id});
    }
  }
  if (origin.walk.stops.empty()) return std::nullopt;
  api::Extents extents(source);
  return describe(*session_, extents, statement, piece, std::move(origin));
}

std::vector<Expression> Program::neighbours(const Expression& expression, bool forward, Follow follow) const {
  const Expression::Origin& origin = originIn(*session_, expression);
  const slicer::Paths& paths = session_->slicer().paths(false, follow);
  const slicer::Direction direction = forward ? slicer::Direction::Forward : slicer::Direction::Backward;
  slicer::Walk walk = origin.walk;
  if (forward)
    std::erase_if(walk.stops, [&](const auto& it) { return !isFollowed(paths, origin, it.vertex); });
  api::Extents extents(session_->source());
  std::vector<Expression> found;
  const std::vector<const tpdg::Edge*> reads = forward ? std::vector<const tpdg::Edge*>() : origin.reads;
  for (slicer::Neighbour& it :
       withoutCopies(session_->source(), findNeighbours(paths, direction, walk, reads))) {
    const std::optional<source::Range> piece = pieceOf(*session_, it, direction);
    api::EdgeName name;
    for (const auto& [from, edge] : it.path) {
      // Such an edge joins two parts of one value, as a call and its result.
      if (edge->kind == tpdg::EdgeKind::Control && edge->role == tpdg::Role::Value) continue;
      // No text makes the call that takes the initial values to main.
      const ir::FunctionId start = session_->program().start;
      if (paths.graph().functionOf(from) != start && paths.graph().functionOf(edge->vertex) != start)
        name.add(paths.graph(), edge->kind, from);
    }
    found.push_back(describe(*session_, extents, it.statement, piece, {.walk = std::move(it.walk)}));
    found.back().edge = name.str();
  }
  return found;
}

View Program::view(const Expression& expression, const Options& options, const SliceOptions& slice) const {
  const Expression::Origin& origin = originIn(*session_, expression);
  slicer::Request asked = session_->request(options, Preserve::Safety);
  asked.order = slice.forward;
  const slicer::Paths paths = session_->slicer().pathsFor(asked);
  slicer::Seeds seeds;
  for (const slicer::Walk::Stop& stop : origin.walk.stops) {
    if (slice.forward && !isFollowed(paths, origin, stop.vertex)) continue;
    (origin.reads.empty() ? seeds.values : seeds.readers).push_back(stop.vertex);
    if (!origin.reads.empty()) seeds.executions.push_back(paths.graph()[stop.vertex].node);
  }
  for (const tpdg::Edge* read : origin.reads) seeds.definitions.push_back(read->vertex);
  const slicer::Direction direction =
      slice.forward ? slicer::Direction::Forward : slicer::Direction::Backward;
  slicer::Outcome outcome = slice.forward ? session_->slicer().forward(seeds.all(), asked)
                                          : session_->slicer().backward(seeds, asked);
  if (slice.distance) session_->limitDistance(*slice.distance, seeds.all(), direction, asked, outcome.slice);
  return options.explain ? viewOf(*session_, paths, direction, outcome.slice, seeds.all())
                         : flatViewOf(*session_, paths, outcome.slice);
}

const std::vector<SourceFile>& Program::sources() const { return *session_->sources(); }

}  // namespace weft
