#include "slicer/criteria/coverage.h"

#include <fmt/format.h>
#include <zlib.h>

#include <charconv>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>

#include "source/lexer.h"
#include "source/text.h"
#include "weft/error.h"

namespace weft::slicer {
namespace {

std::string_view takeField(std::string_view& text, char separator) {
  const std::size_t end = std::min(text.find(separator), text.size());
  const std::string_view field = source::trim(text.substr(0, end));
  text.remove_prefix(std::min(end + 1, text.size()));
  return field;
}

std::optional<std::uint32_t> asLine(std::string_view text) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

bool isCount(std::string_view text) { return !text.empty() && text[0] >= '0' && text[0] <= '9'; }

/// With both paths normalised, and `other` without its leading `../`: the length of the shorter, if it is the
/// end of the other or both name one file; else 0.
std::size_t likeness(const std::string& one, const std::string& other) {
  const std::string left = std::filesystem::path(one).lexically_normal().string();
  std::string right = std::filesystem::path(other).lexically_normal().string();
  while (right.starts_with("../")) right.erase(0, 3);
  return source::hasPathSuffix(left, right) || source::hasPathSuffix(right, left)
             ? std::min(left.size(), right.size())
             : 0;
}

/// gcov writes one object, or one on each line.
Coverage parseGcovJson(const source::File& file) {
  Coverage coverage;
  std::istringstream text(file.text);
  try {
    for (nlohmann::json data; text >> std::ws, !text.eof();) {
      text >> data;
      const std::filesystem::path folder = data.value("current_working_directory", "");
      for (const nlohmann::json& source : data.at("files")) {
        const std::filesystem::path name = source.at("file").get<std::string>();
        std::error_code ignored;
        auto& lines =
            coverage[(std::filesystem::exists(folder / name, ignored) ? folder / name : name).string()];
        for (const nlohmann::json& line : source.at("lines"))
          lines[line.at("line_number").get<std::uint32_t>()] |= line.at("count") != 0;
      }
    }
  } catch (const nlohmann::json::exception& error) {
    throw Error(fmt::format("{}:1: not gcov's JSON: {}", file.path, error.what()));
  }
  if (coverage.empty()) throw Error(file.path + ":1: lists no source file");
  return coverage;
}

source::File readCoverage(const std::string& path) {
  if (!path.ends_with(".gz")) return source::readFile(path);
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) throw Error(path + ": cannot read: " + std::generic_category().message(errno));
  std::string bytes;
  std::array<char, BUFSIZ> buffer{};
  for (int count = 0; (count = gzread(file.get(), buffer.data(), buffer.size())) != 0;) {
    if (count < 0) throw Error(path + ": the compressed data is damaged");
    bytes.append(buffer.data(), static_cast<std::size_t>(count));
  }
  return source::decode(path, std::move(bytes));
}

/// The file of the program that the data in `path` means by `name`; none if it is about another.
source::FileId fileMeant(const source::Source& source, const std::string& path, const std::string& name) {
  // gcov puts a listing where it is run, which is where the names in it start from.
  const std::string beside = (std::filesystem::path(path).parent_path() / name).string();
  std::error_code ignored;
  std::vector<source::FileId> best;
  std::size_t most = 1;
  for (const source::FileId id : source.files.ids()) {
    if (!source.files[id].origins.empty()) continue;
    if (std::filesystem::equivalent(source.files[id].path, beside, ignored)) return id;
    const std::size_t length =
        likeness(source.files[id].path, std::filesystem::exists(beside, ignored) ? beside : name);
    if (length > most) best.clear();
    if (length >= most) best.push_back(id);
    most = std::max(most, length);
  }
  if (best.size() > 1)
    throw Error(fmt::format("{}: {} could be {} or {}; put the data beside its source", path, name,
                            source.files[best[0]].path, source.files[best[1]].path));
  return best.empty() ? source::FileId() : best[0];
}

}  // namespace

Coverage parseCoverage(const source::File& file) {
  if (source::trim(file.text).starts_with('{')) return parseGcovJson(file);
  Coverage coverage;
  std::map<std::uint32_t, bool>* lines = nullptr;
  for (std::uint32_t number = 1; number <= file.lineCount(); ++number) {
    const auto fail = [&](const char* problem) {
      throw Error(fmt::format("{}:{}: {}", file.path, number, problem));
    };
    const auto record = [&](std::optional<std::uint32_t> line, std::string_view count) {
      if (!line || !(isCount(count) || count == "#####" || count == "====="))
        fail("expected a line number and a count");
      if (lines == nullptr) fail("a count comes before the name of its source file");
      (*lines)[*line] |= isCount(count) && count != "0" && count != "0*";
    };
    std::string_view rest = file.line(number);
    const std::string_view first = takeField(rest, ':');
    if (first == "SF") {
      lines = &coverage[std::string(source::trim(rest))];
    } else if (first == "DA") {
      const auto line = asLine(takeField(rest, ','));
      record(line, takeField(rest, ','));
    } else if (first == "-" || first == "#####" || first == "=====" || isCount(first)) {
      const auto line = asLine(takeField(rest, ':'));
      if (line == 0U && takeField(rest, ':') == "Source") lines = &coverage[std::string(source::trim(rest))];
      if (first != "-" && line) record(line, first);
    }
  }
  if (coverage.empty())
    throw Error(file.path +
                ":1: neither an lcov tracefile (SF: and DA: lines), nor a .gcov listing, nor gcov's JSON");
  return coverage;
}

std::vector<source::StatementId> unexecuted(const source::Source& source,
                                            const std::vector<std::string>& paths) {
  if (paths.empty()) return {};
  std::map<source::FileId, std::map<std::uint32_t, bool>> byFile;
  std::string other;
  for (const std::string& path : paths) {
    for (const auto& [name, lines] : parseCoverage(readCoverage(path))) {
      const source::FileId file = fileMeant(source, path, name);
      if (other.empty()) other = name;
      if (!file) continue;
      auto& merged = byFile[file];
      for (const auto& [line, ran] : lines) merged[line] |= ran;
    }
  }
  if (byFile.empty())
    throw Error(fmt::format("{}: is about {}, which is not a file of this program", paths[0], other));
  std::vector<source::StatementId> statements;
  for (const source::StatementId id : source.statements.ids()) {
    if (!source.statements[id].executable || !source.functionOf(id)) continue;
    const auto& lines = byFile[source.fileOf(id)];
    const auto first = lines.lower_bound(source.lineOf(id));
    const auto last = lines.upper_bound(source.lastLineOf(id));
    // A declarator may be that of a static, whose line never counts as run.
    if (first != last && source.statements[id].kind != source::StatementKind::Declarator &&
        std::none_of(first, last, [](const auto& entry) { return entry.second; }))
      statements.push_back(id);
  }
  return statements;
}

}  // namespace weft::slicer
