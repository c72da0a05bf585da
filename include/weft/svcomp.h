// The property and task files of SV-COMP. All functions throw `Error`.
#pragma once

#include "weft/query.h"

namespace weft {

/// Adds what a property file needs to `criterion`, and returns the name of its entry function.
/// Refuses, by name, a property that a reduction would not preserve.
std::string addProperty(const std::string& path, Criterion& criterion);

struct Task {
  struct Property {
    std::string path;
    /// `true` or `false`; empty if the task does not say.
    std::string expectedVerdict;
  };

  std::vector<std::string> files;
  std::vector<Property> properties;
  /// `ILP32` or `LP64`.
  std::string dataModel;

  /// The paths in the result start from the working folder.
  static Task read(const std::string& path);
  /// The text of a task file that is to be saved at `path`.
  std::string write(const std::string& path) const;
};

}  // namespace weft
