#include "serve/translator.h"

#include <cctype>
#include <filesystem>

namespace weft::serve {
namespace {

std::size_t countIn(const Json& position, const char* name) {
  if (!position.at(name).is_number_unsigned())
    throw Failure(Failure::InvalidParams,
                  std::string("a position's ") + name + " is a whole number, 0 or more");
  return position.at(name);
}

std::string_view lineIn(const SourceFile* file, std::size_t index) {
  return file != nullptr && index < file->lines.size() ? file->lines[index] : std::string_view();
}

/// A caret just after a name means that name, unless a member or an index goes on from there.
std::size_t meantByte(std::string_view line, std::size_t byte) {
  const auto isInName = [&](std::size_t at) {
    return at < line.size() && (std::isalnum(static_cast<unsigned char>(line[at])) != 0 || line[at] == '_');
  };
  const std::string_view rest = line.substr(byte);
  const bool goesOn =
      isInName(byte) || rest.starts_with('[') || rest.starts_with('.') || rest.starts_with("->");
  return byte > 0 && isInName(byte - 1) && !goesOn ? byte - 1 : byte;
}

}  // namespace

Json rangeOn(std::size_t line, std::size_t firstUnit, std::size_t endUnit) {
  return {{"start", {{"line", line}, {"character", firstUnit}}},
          {"end", {{"line", line}, {"character", endUnit}}}};
}

const Translator::File& Translator::fileNamed(const std::string& name) {
  const auto [entry, isNew] = files_.try_emplace(name);
  File& file = entry->second;
  if (!isNew) return file;
  const std::string path = realPath(name);
  const auto open = documents_->find(path);
  file.uri = open == documents_->end() ? uriOfPath(path) : open->second->uri;
  file.source = snapshot_->fileAt(path);
  if (file.source != nullptr && open != documents_->end())
    file.edits.emplace(file.source->lines, open->second->lines);
  return file;
}

std::optional<Expression> Translator::expressionAt(const std::string& uri, const Json& position) {
  std::optional<std::size_t> line = countIn(position, "line");
  const std::size_t units = countIn(position, "character");
  const SourceFile* source = snapshot_->fileAt(pathOfUri(uri));
  if (source == nullptr) return std::nullopt;
  if (const File& file = fileNamed(source->path); file.edits) line = file.edits->toBefore(*line);
  if (!line || *line >= source->lines.size()) return std::nullopt;
  const std::string& text = source->lines[*line];
  const std::size_t byte = meantByte(text, bytesIn(text, units));
  return snapshot_->program().expressionAt(
      source->path, {static_cast<std::uint32_t>(*line + 1), static_cast<std::uint32_t>(byte + 1)});
}

std::optional<Json> Translator::rangeOf(const Extent& extent) {
  const File& file = fileNamed(extent.file);
  Json range;
  for (const auto& [name, position] : {std::pair("start", extent.begin), std::pair("end", extent.end)}) {
    const std::optional<std::size_t> line =
        file.edits ? file.edits->toAfter(position.line - 1) : position.line - 1;
    if (!line) return std::nullopt;
    range[name] = {{"line", *line},
                   {"character", unitsIn(lineIn(file.source, position.line - 1), position.column - 1)}};
  }
  return range;
}

std::size_t Translator::lineOf(const Location& location) {
  const File& file = fileNamed(location.file);
  return file.edits ? file.edits->nearAfter(location.line - 1) + 1 : location.line;
}

std::string Translator::placeOf(const Location& location) {
  return std::filesystem::path(location.file).filename().string() + ":" + std::to_string(lineOf(location));
}

Extent Translator::extentOf(const Location& location) {
  const std::string_view text = lineIn(fileNamed(location.file).source, location.line - 1);
  const auto indentation = static_cast<std::uint32_t>(std::min(text.find_first_not_of(" \t"), text.size()));
  return {location.file,
          {location.line, indentation + 1},
          {location.line, static_cast<std::uint32_t>(text.size() + 1)}};
}

}  // namespace weft::serve
