#pragma once

#include "serve/channel.h"
#include "serve/documents.h"
#include "serve/line_map.h"
#include "serve/snapshot.h"

namespace weft::serve {

/// A range of the protocol on one line. Both count from 0.
Json rangeOn(std::size_t line, std::size_t firstUnit, std::size_t endUnit);

/// Between the places of a snapshot and those in the editor, whose text may have changed since. A file that
/// is not open is taken to be as it was loaded.
class Translator {
 public:
  Translator(const Snapshot& snapshot, const Documents& documents)
      : snapshot_(&snapshot), documents_(&documents) {}

  /// None outside the program, in code that cannot run, and on a line that has changed. Throws `Failure`.
  std::optional<Expression> expressionAt(const std::string& uri, const Json& position);

  /// `file` is a `SourceFile::path`.
  const std::string& uriOf(const std::string& file) { return fileNamed(file).uri; }
  /// None if its first or last line has changed.
  std::optional<Json> rangeOf(const Extent& extent);
  /// The line of the editor that is, or stands in for, a line of the snapshot. Both count from 1.
  std::size_t lineOf(const Location& location);
  /// As `name.c:12`, with the line of the editor.
  std::string placeOf(const Location& location);
  /// The text of a line, without its indentation.
  Extent extentOf(const Location& location);

 private:
  struct File {
    std::string uri;
    const SourceFile* source = nullptr;
    std::optional<LineMap> edits;
  };

  const File& fileNamed(const std::string& name);

  const Snapshot* snapshot_;
  const Documents* documents_;
  std::map<std::string, File> files_;
};

}  // namespace weft::serve
