#include "serve/answers.h"

#include <fmt/format.h>

#include <set>

namespace weft::serve {
namespace {

/// The protocol's `SymbolKind` for a variable.
constexpr int kVariable = 13;
/// About what a side bar shows, in UTF-16 code units.
constexpr std::size_t kLongestName = 100;

/// The root of a tree is named by its expression, and each step by its statement.
std::string nameOf(const Expression& expression) {
  const std::string& text = expression.edge.empty() ? expression.text : expression.statement;
  const std::size_t bytes = bytesIn(text, kLongestName);
  return bytes == text.size() ? text : text.substr(0, bytes) + "...";
}

/// The library lists a few names, and says "several threads" for more.
std::string threadsOf(const Expression& expression, std::string_view quote) {
  const std::string& names = expression.threads;
  if (names.ends_with(" threads")) return names;
  return fmt::format("thread{0} {1}{2}{1}", names.find(',') == std::string::npos ? "" : "s", quote, names);
}

bool isWithin(const Extent& inner, const Extent& outer) {
  return outer.begin <= inner.begin && inner.end <= outer.end;
}

/// Those of the innermost lvalue around an expression, or else all that are inside it.
std::vector<const Access*> accessesAt(const Accesses& accesses, const Extent& extent) {
  const auto inFile = accesses.find(extent.file);
  if (inFile == accesses.end()) return {};
  std::vector<const Access*> around;
  std::vector<const Access*> inside;
  for (const Access& it : inFile->second) {
    if (isWithin(it.facts.extent, extent)) inside.push_back(&it);
    if (!isWithin(extent, it.facts.extent)) continue;
    if (!around.empty() && !isWithin(it.facts.extent, around[0]->facts.extent)) continue;
    if (!around.empty() && !isWithin(around[0]->facts.extent, it.facts.extent)) around.clear();
    around.push_back(&it);
  }
  return around.empty() ? inside : around;
}

}  // namespace

Answers::Method Answers::methodNamed(const std::string& name) {
  static const std::map<std::string, Method> kMethods{
      {"textDocument/prepareCallHierarchy", &Answers::root},
      {"callHierarchy/incomingCalls", &Answers::sources},
      {"callHierarchy/outgoingCalls", &Answers::uses},
      {"textDocument/documentHighlight", &Answers::highlights},
      {"textDocument/hover", &Answers::hover}};
  const auto found = kMethods.find(name);
  return found == kMethods.end() ? nullptr : found->second;
}

std::optional<Expression> Answers::expressionAt(const Json& params) {
  return translator_.expressionAt(params.at("textDocument").at("uri"), params.at("position"));
}

Json Answers::itemOf(Expression expression) {
  const Location place{expression.extent.file, expression.extent.begin.line};
  std::optional<Json> range = translator_.rangeOf(expression.statementExtent);
  std::optional<Json> selection = translator_.rangeOf(expression.extent);
  std::vector<std::string> details{translator_.placeOf(place)};
  if (!expression.function.empty()) details.push_back("in " + expression.function + "()");
  if (!expression.threads.empty()) details.push_back(threadsOf(expression, ""));
  if (!expression.edge.empty()) details.push_back(expression.edge);
  // A step is not left out for an edit, or the tree would look complete without it.
  if (!range || !selection) {
    range = selection = rangeOn(translator_.lineOf(place) - 1, 0, 0);
    details.emplace_back("edited since");
  }
  Json item{{"name", nameOf(expression)},
            {"kind", kVariable},
            {"detail", fmt::format("{}", fmt::join(details, " · "))},
            {"uri", translator_.uriOf(place.file)},
            {"range", *range},
            {"selectionRange", *selection}};
  const std::string statement = expression.statement;
  item["data"] = {{"number", snapshot_->remember(std::move(expression))}, {"statement", statement}};
  return item;
}

/// A tree outlives a reload. Its items are then looked up by their places, if the statement there is the
/// same.
Expression Answers::expressionOf(const Json& item) {
  const Json data = item.value("data", Json::object());
  if (const Expression* known = data.contains("number") ? snapshot_->recall(data.at("number")) : nullptr)
    return *known;
  std::optional<Expression> found =
      translator_.expressionAt(item.at("uri"), item.at("selectionRange").at("start"));
  if (!found || data.value("statement", found->statement) != found->statement)
    throw Failure(Failure::ContentModified, "the program has changed here; ask again from the source");
  return *std::move(found);
}

Json Answers::root(const Json& params) {
  std::optional<Expression> expression = expressionAt(params);
  return expression ? Json::array({itemOf(*std::move(expression))}) : Json();
}

Json Answers::sources(const Json& params) {
  Json calls = Json::array();
  for (Expression& it :
       snapshot_->program().neighbours(expressionOf(params.at("item")), false, settings_.follow)) {
    const Json item = itemOf(std::move(it));
    calls.push_back({{"from", item}, {"fromRanges", Json::array({item["selectionRange"]})}});
  }
  return calls;
}

Json Answers::uses(const Json& params) {
  const Json ranges = Json::array({params.at("item").at("selectionRange")});
  Json calls = Json::array();
  for (Expression& it :
       snapshot_->program().neighbours(expressionOf(params.at("item")), true, settings_.follow))
    calls.push_back({{"to", itemOf(std::move(it))}, {"fromRanges", ranges}});
  return calls;
}

/// The outermost expressions of the slice in this file, and the statements that have none.
Json Answers::highlights(const Json& params) {
  const std::optional<Expression> expression = expressionAt(params);
  if (!expression) return {};
  const std::vector<Mark> marks =
      snapshot_->program()
          .view(*expression, {.precision = Precision::Reach, .follow = settings_.follow}, settings_.slice)
          .marks;
  std::set<std::pair<Position, Position>> spans;
  for (std::size_t index = 0; index < marks.size(); ++index) {
    const bool hasExpressions =
        marks[index].isStatement && index + 1 < marks.size() && !marks[index + 1].isStatement;
    if (!hasExpressions && marks[index].extent.file == expression->extent.file)
      spans.emplace(marks[index].extent.begin, marks[index].extent.end);
  }
  Json found = Json::array();
  Position covered;
  for (auto span = spans.begin(); span != spans.end(); ++span) {
    const bool longerFollows = std::next(span) != spans.end() && std::next(span)->first == span->first;
    if (longerFollows || span->second <= covered) continue;
    covered = span->second;
    if (const auto range = translator_.rangeOf({expression->extent.file, span->first, span->second}))
      found.push_back({{"range", *range}});
  }
  return found;
}

Json Answers::hover(const Json& params) {
  const std::optional<Expression> expression = expressionAt(params);
  if (!expression || expression->threads.empty()) return {};
  const std::vector<const Access*> accesses = accessesAt(snapshot_->accesses(), expression->extent);
  std::vector<std::string> paragraphs;
  for (const Access* access : accesses) {
    const SharedAccess& it = access->facts;
    std::string verdict = it.concurrent ? "no race" : "no race: nothing that conflicts runs at the same time";
    if (it.likelihood != Likelihood::None)
      verdict = fmt::format("**{}** with `{}`", raceOf(*access), translator_.placeOf(it.rival));
    if (it.likelihood != Likelihood::None && !access->variable->usualLock.empty())
      verdict += fmt::format("; the usual lock is `{}`", access->variable->usualLock);
    paragraphs.push_back(fmt::format("- {}  \n  {}", describe(*access, "`"), verdict));
  }
  if (accesses.empty())
    paragraphs.push_back(
        fmt::format("Runs in {}. This is no access to shared data.", threadsOf(*expression, "`")));
  Json hover{{"contents", {{"kind", "markdown"}, {"value", fmt::format("{}", fmt::join(paragraphs, "\n"))}}}};
  const bool isInside = !accesses.empty() && isWithin(expression->extent, accesses[0]->facts.extent);
  if (const auto range = translator_.rangeOf(isInside ? accesses[0]->facts.extent : expression->extent))
    hover["range"] = *range;
  return hover;
}

}  // namespace weft::serve
