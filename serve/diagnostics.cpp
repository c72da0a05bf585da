#include "serve/diagnostics.h"

#include <charconv>
#include <filesystem>
#include <sstream>

namespace weft::serve {
namespace {

/// The protocol's `DiagnosticSeverity`.
enum Severity : std::uint8_t { kError = 1, kWarning = 2, kInformation = 3, kHint = 4 };

Json diagnostic(Json range, Severity severity, const std::string& message) {
  return {{"range", std::move(range)}, {"severity", severity}, {"source", "weft"}, {"message", message}};
}

/// One for each piece of text that may race: of a read and a write there, the likelier, or else the write.
void addRaces(const Snapshot& snapshot, const Documents& documents, Likelihood least,
              std::map<std::string, Json>& lists) {
  constexpr std::array kSeverities{kWarning, kInformation, kHint};
  Translator translator(snapshot, documents);
  for (const auto& [file, accesses] : snapshot.accesses()) {
    std::map<std::pair<Position, Position>, const Access*> worst;
    for (const Access& it : accesses) {
      if (it.facts.likelihood > least) continue;
      const Access*& known = worst[{it.facts.extent.begin, it.facts.extent.end}];
      if (known == nullptr || it.facts.likelihood <= known->facts.likelihood) known = &it;
    }
    for (const auto& [place, access] : worst) {
      const std::optional<Json> range = translator.rangeOf(access->facts.extent);
      if (!range) continue;
      const Location& rival = access->facts.rival;
      Json race =
          diagnostic(*range, kSeverities.at(static_cast<std::size_t>(access->facts.likelihood)),
                     raceOf(*access) + " with " + translator.placeOf(rival) + ": " + describe(*access, ""));
      race["code"] = "race";
      if (const auto other =
              rival.line == 0 ? std::nullopt : translator.rangeOf(translator.extentOf(rival))) {
        race["relatedInformation"].push_back(
            {{"location", {{"uri", translator.uriOf(rival.file)}, {"range", *other}}},
             {"message", "the other access"}});
      }
      lists[translator.uriOf(file)].push_back(std::move(race));
    }
  }
}

}  // namespace

void Diagnostics::setErrors(const std::string& text) {
  errors_.clear();
  faulty_.reset();
  std::istringstream lines(text);
  std::string unplaced;
  for (std::string line; std::getline(lines, line);) {
    const std::size_t before = errors_.size();
    // A path may have colons too.
    for (std::size_t colon = line.find(':'); colon != std::string::npos && errors_.size() == before;
         colon = line.find(':', colon + 1)) {
      std::size_t number = 0;
      const std::string_view rest(std::from_chars(&line[colon + 1], line.data() + line.size(), number).ptr);
      std::error_code ignored;
      if (number > 0 && rest.starts_with(": ") && std::filesystem::exists(line.substr(0, colon), ignored))
        errors_.push_back({realPath(line.substr(0, colon)), number - 1, std::string(rest.substr(2))});
    }
    if (errors_.size() == before) unplaced += (unplaced.empty() ? "" : "\n") + line;
  }
  if (!unplaced.empty()) channel_->complain(unplaced);
}

void Diagnostics::addErrors(const Documents& documents, Lists& lists) {
  if (!faulty_) faulty_ = documents;
  for (const Fault& error : errors_) {
    std::string uri = uriOfPath(error.path);
    Json range = rangeOn(error.line, 0, 0);
    if (const auto open = documents.find(error.path); open != documents.end()) {
      const std::vector<std::string>& now = open->second->lines;
      const std::size_t line =
          LineMap(faulty_->insert(*open).first->second->lines, now).nearAfter(error.line);
      uri = open->second->uri;
      range = rangeOn(line, 0, line < now.size() ? unitsIn(now[line], now[line].size()) : 0);
    }
    lists[uri].push_back(diagnostic(range, kError, error.message));
  }
}

void Diagnostics::publish(const Snapshot* snapshot, const Documents& documents, const Settings& settings) {
  Lists lists;
  addErrors(documents, lists);
  if (snapshot != nullptr && settings.races) addRaces(*snapshot, documents, *settings.races, lists);
  for (const auto& [uri, list] : published_) lists.try_emplace(uri, Json::array());
  for (const auto& [uri, list] : lists) {
    if (list != published_[uri])
      channel_->notify("textDocument/publishDiagnostics", {{"uri", uri}, {"diagnostics", list}});
  }
  published_ = std::move(lists);
}

}  // namespace weft::serve
