// What the flat text of one file declares at file scope, and where it names that.
#pragma once

#include "frontend/build/compile_job.h"
#include "frontend/single_file/flat_text.h"
#include "source/source.h"

namespace weft::frontend {

struct FileScope {
  struct Entity {
    /// A tag starts with a space, which sets its namespace apart.
    std::string name;
    /// Where its definition names it; 0 for a tag or an external name that the file only declares.
    std::uint32_t definition = 0;
    bool isExternal = false;
    /// A static variable or function. Only the same text from the same place is the same one.
    bool isStatic = false;
    /// A static that each file must have its own of, as it is or has a variable.
    bool hasState = false;
    /// For an external name: its type as C text; whether a system header declares it too; and the body or the
    /// initialiser that must go if another definition counts.
    /// A struct has its size as its type, since `#pragma pack` lays one text out in several ways.
    std::string type;
    bool isInSystem = false;
    source::Range body;
    bool isFunction = false;
    bool isWeak = false;
  };

  /// The top-level declarations, in order.
  std::vector<source::Range> declarations;
  std::vector<Entity> entities;
  /// The entity that is named at each offset.
  std::map<std::uint32_t, std::size_t> uses;
  /// What the system's headers declare.
  std::set<std::string> systemNames;
};

/// Parses the contents of a job. Throws `Error`.
FileScope readFileScope(const CompileJob& job);

}  // namespace weft::frontend
